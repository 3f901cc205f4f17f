import browser from 'webextension-polyfill';

const { panels, inspectedWindow } = browser.devtools;

// Workers and extension pages can be inspected too, but have no tab.
if (inspectedWindow.tabId > 0) {
  panels.create('HeaderTap', '/icons/ready-32.png', `/src/ui/popup/index.html?tabId=${inspectedWindow.tabId}`);
}
