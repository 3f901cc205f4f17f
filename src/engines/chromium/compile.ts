import { groupBy } from '../../rules/collections.ts';
import type { PlacedRule, Verdict } from '../../rules/model.ts';
import type { Stamp } from '../../rules/template.ts';
import { attempt, Refusal, type Text, text } from '../../rules/text.ts';
import type { Outcome, Plan } from '../engine.ts';
import { draftsOf, Ladder, type Member, type RankedDraft } from './ladder.ts';
import { ownTargetExclusions } from './own-target.ts';
import { createQuota } from './quota.ts';
import { exclusionScopes } from './rule-scopes.ts';
import { type Condition, type Scope, toCondition } from './scope.ts';
import { caveatsOf, checkSupport, hasTemplates, withFixedTemplates } from './support.ts';
import { switchRules } from './switch-rules.ts';
import { unitsOf } from './units.ts';

export type BrowserRule = Omit<chrome.declarativeNetRequest.Rule, 'id'>;

export interface Compilation extends Outcome {
  drafts: RankedDraft[];
}

interface Translation {
  rule: PlacedRule;
  members: Member[];
  exclusions: Scope[];
  caveats: Text[];
}

const DAY = 24 * 60 * 60 * 1000;
const translations = new WeakMap<PlacedRule, Translation | Refusal>();

function translate(source: PlacedRule, stampOf: (id: string) => Stamp, extra?: Condition): Translation {
  checkSupport(source);
  const rule = hasTemplates(source) ? withFixedTemplates(source, stampOf(source.id)) : source;
  // A stored browser rule runs at start-up before the background can see that it has expired. So one that may expire
  // before the next start is kept for this session only.
  const session = rule.expiresAt !== undefined && rule.expiresAt < Date.now() + DAY;
  const members = unitsOf(rule).map((unit) => ({
    ...unit,
    scopes: extra ? unit.scopes.map((scope) => ({ ...scope, extra })) : unit.scopes,
    ruleId: rule.id,
    session,
  }));
  return { rule, members, exclusions: exclusionScopes(rule), caveats: caveatsOf(source) };
}

function cachedTranslation(rule: PlacedRule, stampOf: (id: string) => Stamp): Translation | Refusal {
  const translation = translations.get(rule) ?? attempt(() => translate(rule, stampOf));
  if (rule.expiresAt === undefined && !hasTemplates(rule)) translations.set(rule, translation);
  return translation;
}

function exclusionKey({ rule, exclusions }: Translation): string {
  return JSON.stringify([rule.tabId, exclusions.map(({ domains, url }) => [domains, url?.filter])]);
}

export function toBrowserRule({ action, scope, priority }: RankedDraft): BrowserRule {
  return { priority, action, condition: toCondition(scope) };
}

/** Works out the browser rules for a plan. `refused` names the rules that the browser has already turned down. */
export function compile(plan: Plan, stampOf: (id: string) => Stamp, refused = new Map<string, Text>()): Compilation {
  const quota = createQuota();
  const verdicts = new Map<string, Verdict>();
  const accepted: Translation[] = [];
  const refuse = ({ id }: PlacedRule, reason: Text): unknown =>
    verdicts.set(id, { state: 'unsupported', messages: [reason] });

  function admit(group: Translation[], place: (members: Member[]) => void): Refusal | undefined {
    const failure = attempt(() => place(group.flatMap(({ members }) => members)));
    if (failure instanceof Refusal) return failure;
    for (const translation of group) {
      accepted.push(translation);
      verdicts.set(translation.rule.id, { state: 'active', messages: translation.caveats });
    }
    return undefined;
  }
  const takeRoom = (members: Member[]): void => quota(members.flatMap((member) => draftsOf(member)));

  const switches = plan.tabs
    .flatMap((tab) => switchRules(tab, plan.rules))
    .map(({ rule, extra }) => translate(rule, stampOf, extra));
  // A switch has no state in which to report a failure, so its room is set aside first.
  for (const { members } of switches) takeRoom(members);

  const excluding: Translation[] = [];
  const routes: Scope[] = [];
  for (const rule of plan.rules) {
    const translation = cachedTranslation(rule, stampOf);
    let reason = refused.get(rule.id);
    if (translation instanceof Refusal) reason = translation.text;
    else if (!reason) {
      const scopes = rule.route ? translation.members.flatMap((member) => member.scopes) : [];
      const exclusions = translation.exclusions.concat(ownTargetExclusions(rule, scopes, routes));
      routes.push(...scopes);
      if (exclusions.length > 0) excluding.push({ ...translation, exclusions });
      else reason = admit([translation], takeRoom)?.text;
    }
    if (reason) refuse(rule, reason);
  }

  const ladder = new Ladder(
    [...accepted, ...switches].flatMap(({ members }) => members),
    quota,
  );
  const climb = (group: Translation[]): Refusal | undefined =>
    admit(group, (members) => ladder.add(members, group[0]?.exclusions ?? []));
  for (const group of groupBy(excluding, exclusionKey).values()) {
    if (group.length > 1 && !climb(group)) continue;
    for (const translation of group) {
      const failure = climb([translation]);
      if (failure) refuse(translation.rule, /Quota$/.test(failure.text.key) ? failure.text : text('noExclusion'));
    }
  }
  // `cors` leaves same-origin responses alone where it can. Where it cannot, the extra headers change nothing.
  for (const { members, exclusions } of switches) {
    if (exclusions.length > 0 && !members.some((member) => ladder.holds(member)))
      attempt(() => ladder.add(members, exclusions));
  }

  const visible = switches.filter(({ rule }) => rule.id !== 'cors');
  return { verdicts, rules: [...accepted, ...visible].map(({ rule }) => rule), drafts: ladder.drafts() };
}
