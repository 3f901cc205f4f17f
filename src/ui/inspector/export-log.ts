import { send } from '../../protocol/client.ts';
import { confirmOutput } from '../shared/masking.tsx';
import { copyText, download } from '../shared/output.ts';
import { pageStore } from '../shared/workspace.ts';
import { currentTabId } from './store.ts';

export async function exportLog(format: 'har' | 'curl' | 'fetch', id?: number): Promise<void> {
  const credentials = pageStore.getState().revealed;
  const content = await send('exportLog', { tabId: currentTabId(), format, id, credentials });
  if (format === 'har') download('headertap.har', content);
  else copyText(content);
  confirmOutput(format === 'har' ? 'exported' : 'copied', credentials);
}
