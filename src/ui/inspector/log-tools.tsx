import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import type { TabView } from '../../protocol/replies.ts';
import { t } from '../../protocol/translate.ts';
import { RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import { Checkbox, IconButton, Input, Select } from '../shared/controls.tsx';
import { confirmOutput } from '../shared/masking.tsx';
import { copyText, download } from '../shared/output.ts';
import { pageStore } from '../shared/workspace.ts';
import { typeName } from './request-labels.ts';
import { changeTab, currentTabId, refreshLog, setInspector, useInspector } from './store.ts';

export async function exportLog(format: 'har' | 'curl' | 'fetch', id?: number): Promise<void> {
  const credentials = pageStore.getState().revealed;
  const content = await send('exportLog', { tabId: currentTabId(), format, id, credentials });
  if (format === 'har') download('headertap.har', content);
  else copyText(content);
  confirmOutput(format === 'har' ? 'exported' : 'copied', credentials);
}

export function LogTools({ tab }: { tab: TabView }): JSX.Element {
  const { query, type, editedOnly } = useInspector();
  const search = (text: string): Promise<void> => {
    setInspector({ query: text });
    return refreshLog();
  };
  return (
    <>
      <Input class="grow search" label={t('searchLog')} value={query} onChange={search} />
      <Select
        label={t('type')}
        value={type}
        onChange={(next) => setInspector({ type: next })}
        options={[['', t('allTypes')], ...RESOURCE_TYPES.map((name) => [name, typeName(name)] as const)]}
      />
      <Checkbox label={t('editedOnly')} value={editedOnly} onChange={(on) => setInspector({ editedOnly: on })} />
      <Checkbox
        label={t('preserveLog')}
        value={tab.preserveLog}
        onChange={(preserveLog) => changeTab({ preserveLog })}
      />
      <span class="actions">
        <IconButton icon="clear" label={t('clearLog')} onClick={() => send('clearLog', { tabId: tab.tabId })} />
        <IconButton icon="download" label={t('exportHar')} onClick={() => exportLog('har')} />
      </span>
    </>
  );
}
