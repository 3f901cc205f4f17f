import type { RuleLink } from '../../protocol/log.ts';
import { valuesOf } from '../../rules/apply-edits.ts';
import type { Verdict } from '../../rules/model.ts';
import { type Text, text } from '../../rules/text.ts';
import { isSwitch } from '../../rules/vocabulary.ts';
import { type Cause, type Entry, editedNames, effectiveCauses, wasChanged } from './entry.ts';

export interface Note {
  rule?: RuleLink;
  text: Text;
}

function isPreflight({ method, request }: Entry): boolean {
  return method === 'OPTIONS' && valuesOf(request.before, 'access-control-request-method').length > 0;
}

function whyUnchanged(entry: Entry, { side, name, op, lostTo }: Cause): Text | undefined {
  const stages = entry[side];
  if (lostTo) return text('lostTo', name, lostTo);
  if (side === 'request' && entry.fromCache && !entry.revalidated) return text('whyCached', name);
  if (stages.after.length === 0) return entry.duration === undefined ? undefined : text('whyUnseen', name);
  if (wasChanged(stages, name)) return undefined;
  const present = valuesOf(stages.after, name.toLowerCase()).length > 0;
  if (op === 'remove') return text(present ? 'whyIgnored' : 'whyAbsent', name);
  return text(op === 'set' && present ? 'whySame' : 'whyIgnored', name);
}

function preflightNote(preflight: Entry): Text | undefined {
  const { status, response, corsLesson, cors } = preflight;
  if (status !== null && (status < 200 || status > 299)) return text('notePreflightRefused', status);
  if (corsLesson) return text(corsLesson);
  const answer = response.after.length > 0 ? response.after : response.before;
  const unanswered = status !== null && valuesOf(answer, 'access-control-allow-origin').length === 0;
  return unanswered && !cors ? text('notePreflightBare') : undefined;
}

function corsNote(entry: Entry, log: Entry[]): Text | undefined {
  if (isPreflight(entry)) return preflightNote(entry);
  if (entry.corsLesson) return text(entry.corsLesson);
  if (!entry.error) return undefined;
  // Firefox reports the request before its preflight, Chromium after.
  const distance = (other: Entry): number => Math.abs(other.time - entry.time);
  const [preflight] = log
    .filter((other) => other.url === entry.url && isPreflight(other))
    .sort((a, b) => distance(a) - distance(b));
  return preflight && preflightNote(preflight);
}

function sideEffectNote(entry: Entry): Text | undefined {
  const { response, causes } = entry;
  const byRule = causes.some(({ side, name }) => side === 'response' && name.toLowerCase() === 'cache-control');
  const keptOut =
    wasChanged(response, 'cache-control') && /no-store$/.test(valuesOf(response.after, 'cache-control').join());
  if (keptOut && !byRule && editedNames(entry).length > 0) return text('noteNoStore');
  const policy = 'content-security-policy';
  const dropped = wasChanged(response, policy) && valuesOf(response.after, policy).length === 0;
  return dropped && causes.some(({ rule }) => rule.id === 'frames') ? text('notePolicyDropped') : undefined;
}

/** What the headers alone do not tell about a request. */
export function notesFor(entry: Entry, log: Entry[], verdicts: Map<string, Verdict>): Note[] {
  const messagesOf = (rule: RuleLink): Text[] => verdicts.get(rule.id)?.messages ?? [];
  const { routedBy } = entry;
  const notes = [
    { text: corsNote(entry, log) },
    { text: sideEffectNote(entry) },
    ...(routedBy
      ? [text(entry.redirectUrl ? 'noteRedirected' : 'noteBlocked'), ...messagesOf(routedBy)].map((note) => ({
          rule: routedBy,
          text: note,
        }))
      : []),
    ...entry.causes
      .filter(({ rule }) => !isSwitch(rule.id))
      .map((cause) => ({ rule: cause.rule, text: whyUnchanged(entry, cause) })),
    // An edit can show in the headers and still have no effect. The rule's caveat about that header says so.
    ...effectiveCauses(entry).flatMap(({ rule, name }) =>
      messagesOf(rule)
        .filter(({ key, args }) => args[0] === name && key !== 'caveatCredential')
        .map((caveat) => ({ rule, text: caveat })),
    ),
    ...entry.unsupported.flatMap((rule) => messagesOf(rule).map((message) => ({ rule, text: message }))),
  ];
  return notes.filter((note): note is Note => note.text !== undefined);
}
