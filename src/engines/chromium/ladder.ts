import { addTo } from '../../rules/collections.ts';
import { attempt, Refusal } from '../../rules/text.ts';
import type { Draft, Quota } from './quota.ts';
import type { Scope } from './scope.ts';
import { hullOf, intersect, mayOverlap, separate } from './scope-algebra.ts';
import { RANKS, type Unit } from './units.ts';

// A browser rule cannot exclude a URL. An `allow` rule can, but it silences every rule of lower priority too. So the
// rules with exclusions, and those that must rank beneath them, stand on a ladder. Each rung above the ground is an
// `allow` for one excluded region, topped by copies of the rules that still apply there, cut down to that region.
// A request gets the rules of the highest rung that it matches. All other rules stand above the whole ladder.

export interface Member extends Unit {
  ruleId: string;
  session: boolean;
}

export interface RankedDraft extends Draft {
  ruleId: string;
  priority: number;
}

type Copy = Draft & { member: Member };

interface Rung {
  /** Undefined on the ground. */
  region?: Scope;
  /** The rule that the rung was built for. */
  ruleId?: string;
  /** The rules that apply on this rung. */
  members: Member[];
  copies: Copy[];
}

const MAX_RUNGS = 2046;
const MAX_SPLITS = 100;
/** Every priority is below this. */
export const PRIORITIES = (MAX_RUNGS + 2) * RANKS;

export function draftsOf(member: Member, scopes: Scope[] = member.scopes): Copy[] {
  const { action, session } = member;
  return scopes.map((scope) => ({ action, scope, member, session: session || scope.tabId !== undefined }));
}

function allowDraft(region: Scope): Draft {
  return { action: { type: 'allow' }, scope: region, session: region.tabId !== undefined };
}

function extend(rung: Rung, candidates: Member[]): Rung {
  const { region } = rung;
  const members = region ? candidates.filter(({ scopes }) => mayOverlap(scopes, [region])) : candidates;
  if (members.length === 0) return rung;
  const copies = members.flatMap((member) => {
    if (!region) return [];
    const scopes = intersect(member.scopes, [region]);
    return draftsOf(member, member.appends ? separate(scopes) : scopes);
  });
  return { ...rung, members: rung.members.concat(members), copies: rung.copies.concat(copies) };
}

export class Ladder {
  #rungs: Rung[] = [{ members: [], copies: [] }];
  readonly #above: Set<Member>;
  readonly #quota: Quota;

  constructor(unexcluded: Member[], quota: Quota) {
    this.#above = new Set(unexcluded);
    this.#quota = quota;
  }

  /** Gives rules a shared list of exclusions. Refuses, changing nothing, when that cannot be exact. */
  add(members: Member[], exclusions: Scope[]): void {
    const scopes = members.flatMap((member) => member.scopes);
    const relevant = exclusions.filter((exclusion) => mayOverlap(scopes, [exclusion]));
    // Narrow regions keep rules on different paths apart; wide ones can be expressed more often.
    const narrow = scopes.length <= 4 && attempt(() => this.#add(members, intersect(regionsOf(scopes), relevant)));
    if (narrow === false || narrow instanceof Refusal) this.#add(members, intersect([hullOf(scopes)], relevant));
  }

  holds(member: Member): boolean {
    return !this.#above.has(member);
  }

  drafts(): RankedDraft[] {
    const ranked = (level: number, copies: Copy[]): RankedDraft[] =>
      copies.map(({ member, action, scope, session }) => ({
        action,
        scope,
        session,
        ruleId: member.ruleId,
        priority: level * RANKS + member.rank,
      }));
    const whole = (members: Iterable<Member>): Copy[] => [...members].flatMap((member) => draftsOf(member));
    return [
      ...this.#rungs.flatMap(({ region, ruleId = '', members, copies }, level) =>
        region
          ? [{ ...allowDraft(region), ruleId, priority: level * RANKS }, ...ranked(level, copies)]
          : ranked(level, whole(members)),
      ),
      ...ranked(MAX_RUNGS + 1, whole(this.#above)),
    ];
  }

  /** The rules from above the ladder that must rank beneath these, and so have to come down with them. */
  #outranked(members: Member[]): Member[] {
    const rivals = new Map<string, Member[]>();
    for (const member of this.#above) for (const contest of member.contests) addTo(rivals, contest, member);
    const lowered = new Set(members);
    const pending = [...members];
    for (const { contests, rank, scopes } of pending) {
      for (const rival of contests.flatMap((contest) => rivals.get(contest) ?? [])) {
        if (rival.rank >= rank || lowered.has(rival) || !mayOverlap(scopes, rival.scopes)) continue;
        lowered.add(rival);
        pending.push(rival);
      }
    }
    return pending.slice(members.length);
  }

  #add(members: Member[], regions: Scope[]): void {
    const lowered = this.#outranked(members);
    const arrivals = [...lowered, ...members];
    const scopes = members.flatMap((member) => member.scopes);
    const added: Draft[] = [];
    const rungs = this.#rungs.flatMap((rung) => {
      const grown = extend(rung, arrivals);
      if (grown !== rung) added.push(...grown.copies.slice(rung.copies.length));
      if (rung.region && !mayOverlap(scopes, [rung.region])) return [grown];
      const splits = (rung.region ? intersect(regions, [rung.region]) : regions).map((region) =>
        extend({ region, ruleId: members[0]?.ruleId, members: [], copies: [] }, [...rung.members, ...lowered]),
      );
      for (const { region, copies } of splits) added.push(...(region ? [allowDraft(region)] : []), ...copies);
      return [grown, ...splits];
    });
    // Lists that overlap multiply each other's rungs. Stopping early leaves room for lists that do not.
    if (rungs.length > Math.min(MAX_RUNGS, this.#rungs.length + regions.length + MAX_SPLITS)) {
      throw new Refusal('noExclusion');
    }
    this.#quota([...added, ...members.flatMap((member) => draftsOf(member))]);
    this.#rungs = rungs;
    for (const member of arrivals) this.#above.delete(member);
  }
}

/** Scopes as regions: a region's rules must not depend on conditions that only one action has. */
function regionsOf(scopes: Scope[]): Scope[] {
  return [...new Set(scopes)].map(({ extra: _extra, url, ...scope }) => ({
    ...scope,
    url: url && { ...url, captures: false },
  }));
}
