/** Keeps files out of the real Downloads folder. */
export async function downloadTo(tap, folder) {
  if (tap.isFirefox) {
    const downloadBehavior = { type: 'allowed', destinationFolder: folder };
    return tap.browser.connection.send('browser.setDownloadBehavior', { downloadBehavior });
  }
  const session = await tap.browser.target().createCDPSession();
  await session.send('Browser.setDownloadBehavior', { behavior: 'allow', downloadPath: folder });
}
