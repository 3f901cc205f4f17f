import { hintsIn, isUserAgent, withoutHints } from '../../rules/edit/client-hints.ts';
import { hasSameTarget } from '../../rules/edit/cookies-and-csp.ts';
import { matchForReach, type Reach } from '../../rules/match/reach.ts';
import { labelOf } from '../../rules/model/describe.ts';
import { type HeaderEdit, type Match, SIDES, type Side } from '../../rules/model/schema.ts';
import { type StoredProfile, type StoredRule, storeProfile, storeRule } from '../../rules/model/stored.ts';
import { sameData } from '../../shared/collections.ts';
import { Refusal } from '../../shared/refusal.ts';
import { readTime } from '../../shared/time.ts';

/** All the rules that one tab's inspector can see. */
export interface Rulebook {
  profiles: StoredProfile[];
  tabRules: StoredRule[];
}

export interface HeaderEdits {
  url: URL;
  side: Side;
  edits: HeaderEdit[];
  /** `rule` writes the edits into the rule `ruleId`. */
  reach: Reach | 'rule';
  /** The rule that decides the header now. */
  ruleId?: string;
  /** For the reach `profile`. Without it, the profile called `defaultProfileName`, which is created if need be. */
  profileId?: string;
  defaultProfileName: string;
  /** Rules that hold these edits already, and are to take the new reach. */
  replaces: string[];
  now: number;
}

/** A list of rules, copied so that the plan may change it. */
interface Shelf {
  enabled?: boolean;
  rules: StoredRule[];
}

interface Found {
  shelf: Shelf;
  rule: StoredRule;
}

function isOn({ shelf, rule }: Found, now: number): boolean {
  const expiresAt = readTime(rule.expiresAt ?? '') ?? Infinity;
  return shelf.enabled !== false && rule.enabled !== false && expiresAt > now;
}

/** A User-Agent and its client hints count as one edit. */
function editsOf(rule: StoredRule): HeaderEdit[] {
  return SIDES.flatMap((side) => withoutHints(rule[side]));
}

/** The last edit that is on and works on the same header, or the same part of it, as `edit`. */
function counterpart(edits: HeaderEdit[] | undefined, edit: HeaderEdit): HeaderEdit | undefined {
  return edits?.findLast((other) => other.enabled !== false && hasSameTarget(other, edit));
}

/** A removal holds no value, so in the place of an edit that has one, it would lose that value. */
function wouldLoseValue(old: HeaderEdit, edit: HeaderEdit): boolean {
  return edit.op === 'remove' && old.op !== 'remove';
}

function withEdits(rule: StoredRule, side: Side, edits: HeaderEdit[]): StoredRule {
  // A new set of client hints takes the place of the old one.
  const list = hintsIn(edits).length > 0 ? withoutHints(rule[side]) : [...(rule[side] ?? [])];
  const written = new Set<HeaderEdit>();
  for (const edit of edits) {
    const old = counterpart(
      list.filter((other) => !written.has(other)),
      edit,
    );
    if (!old) list.push(edit);
    else
      list.splice(list.lastIndexOf(old), 1, ...(wouldLoseValue(old, edit) ? [{ ...old, enabled: false }] : []), edit);
    written.add(edit);
  }
  return { ...rule, [side]: list };
}

/** A reach speaks of URLs only. The rule's other conditions stay. */
function withUrls({ match: { urls: _urls, ...conditions } = {}, ...rule }: StoredRule, reach?: Match): StoredRule {
  const match = { ...conditions, ...reach };
  return Object.keys(match).length > 0 ? { ...rule, match } : rule;
}

/** Puts other rules, or none, in a rule's place. */
function exchange({ shelf, rule }: Found, ...rules: StoredRule[]): void {
  shelf.rules.splice(shelf.rules.indexOf(rule), 1, ...rules);
}

/** Takes an edit off its shelf, as a rule with all the fields of the one that held it. Other edits stay behind. */
function takeOut(found: Found, side: Side, old: HeaderEdit): StoredRule {
  const { request: _request, response: _response, ...fields } = found.rule;
  if (editsOf(found.rule).length === 1) {
    exchange(found);
    return found.rule;
  }
  exchange(found, { ...found.rule, [side]: found.rule[side]?.filter((edit) => edit !== old) });
  return storeRule({ ...fields, [side]: [old] });
}

function targetProfile(profiles: StoredProfile[], { profileId, defaultProfileName: name }: HeaderEdits): Shelf {
  const known = profiles.findLast((profile) =>
    profileId === undefined
      ? profile.name === name && profile.enabled !== false && !profile.match
      : profile.id === profileId,
  );
  if (known) return known;
  if (profileId !== undefined) throw new Refusal('goneProfile');
  const created = storeProfile({ name });
  profiles.push(created);
  return created;
}

/**
 * Decides what edits made in the inspector do to the rules. A rule or an edit that is off is never touched, a rule
 * that is updated or moved keeps every other field, and a removal never takes the place of a stored value. `ids` names
 * the rule that holds each edit.
 */
export function planHeaderEdits(before: Rulebook, request: HeaderEdits): Rulebook & { ids: string[] } {
  const { url, side, edits, reach, ruleId, replaces, now } = request;
  const profiles = before.profiles.map((profile) => ({ ...profile, rules: [...profile.rules] }));
  const tab: Shelf = { rules: [...before.tabRules] };
  const ids: string[] = [];
  const plan = { profiles, tabRules: tab.rules, ids };
  const rulesOn = (shelves: Shelf[]): Found[] =>
    shelves.flatMap((shelf) => shelf.rules.map((rule) => ({ shelf, rule })));

  if (reach === 'rule') {
    const found = rulesOn([tab, ...profiles]).find(({ rule }) => rule.id === ruleId);
    if (!found) throw new Refusal('goneRule');
    if (!isOn(found, now)) throw new Refusal('ruleIsOff', labelOf(found.rule));
    exchange(found, withEdits(found.rule, side, edits));
    return { ...plan, ids: edits.map(() => found.rule.id) };
  }

  const target = reach === 'profile' ? targetProfile(profiles, request) : tab;
  const match = matchForReach(url, reach);

  /** The rule that is to take the new reach. Unless it is named, only a tab's rule that does nothing else moves. */
  const moves = ({ shelf, rule }: Found): boolean =>
    !ids.includes(rule.id) &&
    (replaces.includes(rule.id) || (rule.id === ruleId && shelf === tab && editsOf(rule).length === 1));

  /** The rule does nothing but what the edit is about to do again. */
  const isRedone = ({ rule }: Found, edit: HeaderEdit): boolean => {
    const [only, ...others] = editsOf(rule).filter(({ enabled }) => enabled !== false);
    return others.length === 0 && only?.op !== 'append' && edit.op !== 'append' && sameData(rule.match, match);
  };

  function takeRuleFor(edit: HeaderEdit): StoredRule {
    const candidates = rulesOn([tab, ...profiles]).flatMap((found) => {
      const old = counterpart(withoutHints(found.rule[side]), edit);
      return old && !wouldLoseValue(old, edit) && isOn(found, now) ? { ...found, old } : [];
    });
    const moving = candidates.find(moves);
    if (moving) return withUrls(takeOut(moving, side, moving.old), match);
    const earlier = candidates.findLast((found) => found.shelf === target && isRedone(found, edit));
    if (!earlier)
      return withUrls(
        storeRule({ name: [edit.name, edit.part].flatMap((word) => word?.trim() ?? []).join(' › ') }),
        match,
      );
    exchange(earlier);
    return earlier.rule;
  }

  for (const edit of withoutHints(edits)) {
    const together = [edit, ...(isUserAgent(edit) ? hintsIn(edits) : [])];
    const rule = withEdits(takeRuleFor(edit), side, together);
    // It goes last, so that it wins over whatever else matches.
    target.rules.push(rule);
    for (const each of together) ids[edits.indexOf(each)] = rule.id;
  }
  return plan;
}
