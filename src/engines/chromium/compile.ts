import type { Stamp } from '../../rules/edit/template.ts';
import type { PlacedRule, Verdict } from '../../rules/model/prepared.ts';
import { groupBy } from '../../shared/collections.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import { type Text, text } from '../../shared/text.ts';
import type { Outcome, Plan } from '../engine.ts';
import { draftsOf, Ladder, type Member, type RankedDraft } from './ladder.ts';
import { findHiders, shieldOwnTargets } from './own-target.ts';
import { createQuota } from './quota.ts';
import { toCondition } from './scope.ts';
import { switchRules } from './switch-rules.ts';
import { cachedTranslation, type Translation, translate } from './translate.ts';

export type BrowserRule = Omit<chrome.declarativeNetRequest.Rule, 'id'>;

export interface Compilation extends Outcome {
  drafts: RankedDraft[];
}

function exclusionKey({ rule, exclusions }: Translation): string {
  return JSON.stringify([rule.tabId, exclusions.map(toCondition)]);
}

function whyNoRung({ excludeUrls, tabId }: PlacedRule, failure: Text): Text {
  if (/Quota$/.test(failure.key)) return failure;
  if (excludeUrls.length > 0) return text('noExclusion');
  return text(tabId === undefined ? 'noOwnTarget' : 'noRoomBesideProfile');
}

export function toBrowserRule({ action, scope, priority }: RankedDraft): BrowserRule {
  return { priority, action, condition: toCondition(scope) };
}

function compileTogether(plan: Plan, stampOf: (id: string) => Stamp, refused: Map<string, Text>): Compilation {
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

  const switches = plan.tabs
    .flatMap((tab) => switchRules(tab, plan.rules))
    .map(({ rule, extra }) => translate(rule, stampOf, extra));
  // A switch has no state in which to report a failure, so its room is set aside first.
  const switchMembers = switches.flatMap(({ members }) => members);
  quota(switchMembers.flatMap((member) => draftsOf(member)));

  const translated = plan.rules.flatMap((rule) => {
    const translation = cachedTranslation(rule, stampOf);
    const reason = translation instanceof Refusal ? translation.text : refused.get(rule.id);
    if (reason) refuse(rule, reason);
    return reason || translation instanceof Refusal ? [] : translation;
  });

  const shielding = shieldOwnTargets(translated);
  for (const rule of shielding.refused) refuse(rule, text('noOwnTarget'));

  const ladder = new Ladder(switchMembers, quota);
  const climb = (group: Translation[]): Refusal | undefined =>
    admit(group, (members) => {
      const exclusions = group[0]?.exclusions ?? [];
      if (exclusions.length > 0) ladder.add(members, exclusions);
      else ladder.addWhole(members);
    });
  const climbEach = (translations: Translation[]): void => {
    for (const translation of translations) {
      const failure = climb([translation]);
      if (failure) refuse(translation.rule, whyNoRung(translation.rule, failure.text));
    }
  };
  // Whichever rule comes later is the one refused, so all the profiles' rules go before any tab's.
  for (const inTabs of [false, true]) {
    const own = shielding.translations.filter(({ rule }) => (rule.tabId !== undefined) === inTabs);
    climbEach(own.filter(({ exclusions }) => exclusions.length === 0));
    const excluding = own.filter(({ exclusions }) => exclusions.length > 0);
    for (const group of groupBy(excluding, exclusionKey).values()) {
      if (group.length === 1 || climb(group)) climbEach(group);
    }
  }
  // A redirect that turns out to be unsupported must leave no trace, so the plan is compiled again without it.
  const hiders = findHiders(accepted, () => ladder.drafts());
  for (const rule of hiders) refuse(rule, text('noOwnTarget'));
  const fallen = [...shielding.shields, ...hiders].flatMap(({ id }) => {
    const { state, messages: [reason] = [] } = verdicts.get(id) ?? {};
    return state === 'unsupported' && reason ? [[id, reason] as const] : [];
  });
  if (fallen.length > 0) return compileTogether(plan, stampOf, new Map([...refused, ...fallen]));
  // `cors` leaves same-origin responses alone where it can. Where it cannot, the extra headers change nothing.
  for (const { members, exclusions } of switches) {
    if (exclusions.length > 0 && !members.some((member) => ladder.holds(member)))
      attempt(() => ladder.add(members, exclusions));
  }

  const visible = switches.filter(({ rule }) => rule.id !== 'cors');
  return { verdicts, rules: [...accepted, ...visible].map(({ rule }) => rule), drafts: ladder.drafts() };
}

/** Works out the browser rules for a plan. `refused` names the rules that the browser has already turned down. */
export function compile(plan: Plan, stampOf: (id: string) => Stamp, refused = new Map<string, Text>()): Compilation {
  const whole = compileTogether(plan, stampOf, refused);
  const isRefusedIn = ({ verdicts }: Compilation, { id }: PlacedRule): boolean => verdicts.get(id)?.state !== 'active';
  const inProfiles = plan.rules.filter(({ tabId }) => tabId === undefined);
  const inTabs = plan.rules.filter(({ tabId }) => tabId !== undefined);
  if (inTabs.length === 0 || !inProfiles.some((rule) => isRefusedIn(whole, rule))) return whole;

  // Going last is not enough where a redirect matches its own target, for that changes the rules before it.
  const withTabRules = (count: number): Compilation =>
    compileTogether({ ...plan, rules: [...inProfiles, ...inTabs.slice(0, count)] }, stampOf, refused);
  const alone = withTabRules(0);
  const harms = (compilation: Compilation): boolean =>
    inProfiles.some((rule) => isRefusedIn(compilation, rule) && !isRefusedIn(alone, rule));
  if (!harms(whole)) return whole;
  let [harmless, harmful] = [0, inTabs.length];
  while (harmful - harmless > 1) {
    const middle = Math.floor((harmless + harmful) / 2);
    if (harms(withTabRules(middle))) harmful = middle;
    else harmless = middle;
  }
  return compile(plan, stampOf, new Map(refused).set(inTabs[harmless]?.id ?? '', text('noRoomBesideProfile')));
}
