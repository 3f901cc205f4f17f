import type { JSX } from 'preact';
import { send } from '../../protocol/client.ts';
import { t } from '../../protocol/translate.ts';
import { describeEdit } from '../editor/summary.ts';
import { Button, IconButton, Message } from '../shared/controls.tsx';
import { usePage } from '../shared/workspace.ts';
import { createRules } from './header-actions.ts';
import { useReaches } from './header-form.tsx';
import { currentTabId, setInspector, useInspector } from './store.ts';

const dismiss = (): void => setInspector({ applied: undefined });

export function reloadTab(): Promise<void> {
  dismiss();
  return send('reloadTab', { tabId: currentTabId() });
}

/** Confirms the last change, widens it in one click, and offers the reload that shows it. */
export function AppliedBar(): JSX.Element | null {
  const { applied } = useInspector();
  const statuses = usePage().workspace?.statuses;
  const reaches = useReaches().slice(0, 4);
  if (!applied) return null;
  const { draft, url, ids } = applied;
  const status = ids?.map((id) => statuses?.[id]).find((found) => found?.message);
  // The first rule for all tabs creates its profile, which the last choice then names.
  const current = draft?.reach === 'profile' ? reaches.at(-1)?.[0] : draft?.reach;
  return (
    <section class="applied" aria-label={t('saved')}>
      <div class="row">
        <span class={draft ? 'mono clip grow' : 'clip grow'}>
          {draft?.edits.map(describeEdit).join(' · ') ?? t('reloadToSee')}
        </span>
        {draft &&
          url &&
          ids &&
          reaches.map(([reach, label]) => (
            <Button
              key={reach}
              kind="chip"
              label={label}
              pressed={reach === current}
              onClick={() => createRules({ ...draft, reach }, url, ids)}
            />
          ))}
        <Button kind="primary" label={t('reload')} onClick={reloadTab} />
        <IconButton icon="close" label={t('close')} onClick={dismiss} />
      </div>
      <Message text={status?.message} />
    </section>
  );
}
