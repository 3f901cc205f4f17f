import browser from 'webextension-polyfill';
import { messageOf } from '../rules/text.ts';

/** Runs a function as a content script of the tab's top page. Gives undefined where extensions cannot run one. */
export async function runInPage<Args extends unknown[]>(
  tabId: number,
  func: (...args: Args) => unknown,
  ...args: Args
): Promise<unknown> {
  try {
    const [frame] = await browser.scripting.executeScript({
      target: { tabId },
      func: func as () => unknown,
      args,
      injectImmediately: true,
    });
    return frame?.result;
  } catch (error) {
    console.debug(`No content script in tab ${tabId}: ${messageOf(error)}`);
    return undefined;
  }
}
