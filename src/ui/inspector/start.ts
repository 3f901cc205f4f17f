import { onNotice, send } from '../../protocol/client.ts';
import { followWorkspace } from '../shared/workspace.ts';
import { keepTyping } from './keep-typing.ts';
import { refreshLog, refreshTab, setInspector } from './store.ts';

export async function startInspector(tabId: number | undefined): Promise<void> {
  const tab = await send('getTab', { tabId });
  keepTyping(tab);
  setInspector({ tab });
  onNotice((notice) => {
    if (notice.notice === 'log' && notice.tabId !== tab.tabId) return;
    if (notice.notice === 'state') refreshTab();
    refreshLog();
  });
  await Promise.all([refreshLog(), followWorkspace()]);
}
