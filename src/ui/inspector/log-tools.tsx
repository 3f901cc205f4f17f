import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import type { TabView } from '../../protocol/replies.ts';
import { t } from '../../protocol/translate.ts';
import { RESOURCE_TYPES } from '../../rules/model/resource-types.ts';
import { Button, Checkbox, IconButton, Input, Select } from '../shared/controls.tsx';
import { typeName } from './request-labels.ts';
import { countFailed } from './shown-rows.ts';
import { changeTab, exportLog, refreshLog, setInspector, useInspector } from './store.ts';

export function LogTools({ tab }: { tab: TabView }): JSX.Element {
  const { log, query, type, editedOnly, failedOnly } = useInspector();
  const failed = countFailed(log.rows, { type, editedOnly });
  const search = (text: string): Promise<void> => {
    setInspector({ query: text });
    return refreshLog();
  };
  return (
    <>
      {(failed > 0 || failedOnly) && (
        <span class="failures">
          <Button
            kind="chip"
            label={t('failedCount', failed)}
            title={t('failedOnly')}
            pressed={failedOnly}
            onClick={() => setInspector({ failedOnly: !failedOnly })}
          />
        </span>
      )}
      <Input class="grow search" label={t('searchLog')} value={query} onChange={search} />
      <Select
        label={t('type')}
        value={type}
        onChange={(next) => setInspector({ type: next })}
        options={[['', t('allTypes')], ...RESOURCE_TYPES.map((name) => [name, typeName(name)] as const)]}
      />
      <IconButton
        icon="edit"
        label={t('editedOnly')}
        pressed={editedOnly}
        onClick={() => setInspector({ editedOnly: !editedOnly })}
      />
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
