import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import type { TabView } from '../../protocol/replies.ts';
import { t } from '../../protocol/translate.ts';
import { RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import { Checkbox, IconButton, Input, Select } from '../shared/controls.tsx';
import { typeName } from './request-labels.ts';
import { changeTab, exportLog, refreshLog, setInspector, useInspector } from './store.ts';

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
