import { valuesOf } from '../../../shared/http.ts';
import { text } from '../../../shared/text.ts';
import type { Entry } from '../entry.ts';
import { cookieFindings } from './cookie.ts';
import { corsFinding, resourcePolicyFinding } from './cors.ts';
import { credentialFinding } from './credential.ts';
import type { Finding, Situation } from './finding.ts';
import { frameFinding } from './frame.ts';
import type { Pair } from './preflights.ts';
import { stoppedFinding } from './stopped.ts';

function workerFinding({ unseen, request }: Entry): Finding | undefined {
  if (unseen?.cause === 'worker') return { code: 'worker', text: text('problemServiceWorker') };
  const isShared = valuesOf(request.after, 'sec-fetch-dest')[0] === 'sharedworker';
  return isShared ? { code: 'worker', text: text('problemSharedWorker') } : undefined;
}

/** Why an entry did not do what the page wanted. A call and its preflight share what went wrong between them. */
export function findProblems(entry: Entry, pair: Pair, situation: Situation): Finding[] {
  if (entry.routedBy || (entry.duration === undefined && entry.response.after.length === 0)) return [];
  const denied = pair.call?.status ? pair.call : (pair.preflight ?? entry);
  const access = stoppedFinding(pair.call ?? entry) ?? corsFinding(pair, situation);
  const credential = credentialFinding(denied, situation);
  const findings = [
    // A preflight that was denied can be mended by the credential, and by nothing else here.
    ...(access?.code === 'preflight' ? [credential, access] : [access, credential]),
    resourcePolicyFinding(entry),
    frameFinding(entry, situation),
    workerFinding(entry),
    ...cookieFindings(entry, situation),
  ].filter((finding) => finding !== undefined);
  return situation.paused ? findings.map(({ fix: _useless, ...finding }) => finding) : findings;
}
