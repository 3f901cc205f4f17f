import { t } from '../../protocol/translate.ts';
import { httpOriginOf } from '../../rules/match/reach.ts';
import { credentialsIn, credentialWarning } from '../editor/credential-warning.ts';
import { describeConditions } from '../editor/summary.ts';
import { useAnswer } from '../shared/hooks.ts';
import { findRule, requestedReach } from './header-actions.ts';
import { currentTabId, type HeaderDraft, useInspector } from './store.ts';

/** Says which requests a draft covers. */
export function describeCoverage(draft: HeaderDraft, address: string): string {
  const { reach } = requestedReach(draft);
  const url = new URL(address);
  if (reach === 'rule') return describeConditions(findRule(draft.ruleId)?.rule ?? {});
  if (reach === 'tab') return t('covers_tab');
  if (reach === 'subdomains') return t('covers_subdomains', url.host);
  return t('covers_only', reach === 'path' ? url.origin + url.pathname : t('originAndSockets', httpOriginOf(url)));
}

export async function findCredentialWarning(draft: HeaderDraft, address: string): Promise<string | undefined> {
  const { reach } = requestedReach(draft);
  if (draft.side === 'response' || reach === 'rule') return undefined;
  return credentialWarning(currentTabId(), credentialsIn(draft.edits), reach, new URL(address));
}

export function useCredentialWarning(draft: HeaderDraft, address: string): string | undefined {
  const { log } = useInspector();
  return useAnswer(
    () => findCredentialWarning(draft, address),
    [draft.reach, draft.side, String(credentialsIn(draft.edits)), address, log],
  );
}
