import type { JSX } from 'preact';
import { sendChange } from '../../protocol/client.ts';
import type { EntryView, Problem, RequestSummary } from '../../protocol/log.ts';
import { t } from '../../protocol/translate.ts';
import { Button } from '../shared/controls.tsx';
import { RuleButton } from './header-table.tsx';
import { refreshTab, selectRequest, setInspector, useInspector } from './store.ts';

async function applyFix({ label, send: { type, ...request } }: NonNullable<Problem['fix']>): Promise<void> {
  const { changeId } = await sendChange(type, request);
  await refreshTab();
  setInspector({ applied: { fix: label, changeId } });
}

/** Why a request failed, and the button that mends it. */
export function Problems({ problems }: { problems: Problem[] }): JSX.Element {
  const { applied } = useInspector();
  return (
    <>
      {problems.map(({ code, message, fix }, index) => (
        <div key={`${code}-${index}`} class="problem">
          <p>{message}</p>
          {fix && fix.label !== applied?.fix && (
            <Button kind="primary" label={fix.label} onClick={() => applyFix(fix)} />
          )}
        </div>
      ))}
    </>
  );
}

/** Leads from a call to its preflight, or back. */
export function RelatedRequest({ label, request }: { label: string; request: RequestSummary }): JSX.Element {
  const { id, method, status } = request;
  return (
    <p class="related">
      <span class="dim">{label}</span>{' '}
      <Button
        kind="link"
        label={status === null ? method : `${method} · ${status}`}
        onClick={() => selectRequest(id)}
      />
    </p>
  );
}

export function MissedRules({ entry: { missed, missedCount } }: { entry: EntryView }): JSX.Element | null {
  if (!missedCount) return null;
  return (
    <details class="missed">
      <summary>{t('missedRules', missedCount)}</summary>
      <ul>
        {missed.map(({ rule, reason }) => (
          <li key={rule.id}>
            <RuleButton rule={rule} /> · {reason}
          </li>
        ))}
        {missedCount > missed.length && <li class="dim">{t('missedMore', missedCount - missed.length)}</li>}
      </ul>
    </details>
  );
}
