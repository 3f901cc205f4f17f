import type { Budget } from '../../rules/regex/restrict.ts';
import { addTo } from '../../shared/collections.ts';
import { attempt, Refusal } from '../../shared/refusal.ts';
import type { Draft, Quota } from './quota.ts';
import type { Scope } from './scope.ts';
import { hullOf, intersect, matchingOnce, mayOverlap, regionsOf } from './scope-algebra.ts';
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
  /** The rung is there for rules that end with the session, and goes with them. */
  session?: boolean;
  /** The rules that apply on this rung. */
  members: Member[];
  copies: Copy[];
}

const MAX_RUNGS = 2500;
/** What one list may add, in rungs and in browser rules, for overlapping the lists before it. */
const MAX_SPLITS = 100;
const MAX_OVERLAP_COST = 300;
/** Finding that a list does not fit is slow. After this many, lists that overlap others are not tried. */
const MAX_FAILURES = 10;
/** Every priority is below this. Chromium accepts up to 2³¹, but in matching it keeps only the lowest 24 bits. */
export const PRIORITIES = 3 * RANKS;

export function draftsOf(member: Member, scopes: Scope[] = member.scopes): Copy[] {
  const { action, session } = member;
  return scopes.map((scope) => ({ action, scope, member, session: session || scope.tabId !== undefined }));
}

function allowDrafts({ region, session }: Rung): Draft[] {
  return region ? [{ action: { type: 'allow' }, scope: region, session: session || region.tabId !== undefined }] : [];
}

function extend(rung: Rung, candidates: Member[], budget: Budget): Rung {
  const { region } = rung;
  const members = region ? candidates.filter(({ scopes }) => mayOverlap(scopes, [region])) : candidates;
  if (members.length === 0) return rung;
  const copies = members.flatMap((member) => {
    if (!region) return [];
    const scopes = intersect(member.scopes, [region], budget);
    const drafts = draftsOf(member, member.appends ? matchingOnce(scopes) : scopes);
    return rung.session ? drafts.map((draft) => ({ ...draft, session: true })) : drafts;
  });
  return { ...rung, members: rung.members.concat(members), copies: rung.copies.concat(copies) };
}

export class Ladder {
  #rungs: Rung[] = [{ members: [], copies: [] }];
  #failures = 0;
  readonly #budget: Budget = { steps: 200_000 };
  readonly #above: Set<Member>;
  readonly #quota: Quota;

  /** `first` have no exclusions, and their room in the quota is already taken. */
  constructor(first: Member[], quota: Quota) {
    this.#above = new Set(first);
    this.#quota = quota;
  }

  /** Adds rules without exclusions. Refuses, changing nothing, when they must go on the ladder and cannot. */
  addWhole(members: Member[]): void {
    const onLadder = this.#rungs[0]?.members ?? [];
    const isOutranked = ({ rank, contests, scopes }: Member): boolean =>
      onLadder.some(
        (rival) =>
          rival.rank > rank && rival.contests.some((one) => contests.includes(one)) && mayOverlap(scopes, rival.scopes),
      );
    const beneath = members.filter(isOutranked);
    const free = members.filter((member) => !beneath.includes(member));
    const freeDrafts = free.flatMap((member) => draftsOf(member));
    if (beneath.length > 0) this.#add(beneath, [], freeDrafts);
    else this.#quota(freeDrafts);
    for (const member of free) this.#above.add(member);
  }

  /** Gives rules a shared list of exclusions. Refuses, changing nothing, when that cannot be exact. */
  add(members: Member[], exclusions: Scope[]): void {
    const scopes = members.flatMap((member) => member.scopes);
    const relevant = exclusions.filter((exclusion) => mayOverlap(scopes, [exclusion]));
    // Narrow regions keep rules on different paths apart; wide ones can be expressed more often.
    const choices = [...(scopes.length <= 4 ? [regionsOf(scopes)] : []), [hullOf(scopes)]];
    let failure: unknown;
    for (const bounds of choices) {
      failure = attempt(() => this.#add(members, intersect(bounds, relevant, this.#budget)));
      if (!failure) return;
    }
    this.#failures++;
    throw failure;
  }

  holds(member: Member): boolean {
    return !this.#above.has(member);
  }

  drafts(): RankedDraft[] {
    const drafts: RankedDraft[] = [];
    const place = ({ member, action, scope, session }: Copy, priority: number): unknown =>
      drafts.push({ action, scope, session, priority, ruleId: member.ruleId });
    // On the ground and above the ladder a priority follows from the rule alone, so that changing one moves no other.
    const placeWhole = (members: Iterable<Member>, base: number): void => {
      for (const member of members) for (const copy of draftsOf(member)) place(copy, base + member.rank);
    };
    let priority = RANKS;
    for (const rung of this.#rungs) {
      const { region, ruleId = '', members, copies } = rung;
      for (const allow of allowDrafts(rung)) drafts.push({ ...allow, ruleId, priority: ++priority });
      if (!region) placeWhole(members, 0);
      for (const copy of copies.toSorted((a, b) => a.member.rank - b.member.rank)) place(copy, ++priority);
    }
    placeWhole(this.#above, 2 * RANKS);
    return drafts;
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

  /** `alongside` get their room in the quota together with these rules, or not at all. */
  #add(members: Member[], regions: Scope[], alongside: Draft[] = []): void {
    const lowered = this.#outranked(members);
    const arrivals = [...lowered, ...members];
    const scopes = members.flatMap((member) => member.scopes);
    const reach = arrivals.flatMap((member) => member.scopes);
    const touched = this.#rungs.filter(({ region }) => !region || mayOverlap(reach, [region]));
    if (this.#failures >= MAX_FAILURES && touched.length > 1) throw new Refusal('noExclusion');

    // Lists that overlap multiply each other's rungs. Stopping early leaves room for lists that do not.
    let room = Math.min(MAX_RUNGS - this.#rungs.length, regions.length + MAX_SPLITS);
    const cuts = touched.map((rung) => {
      const { region } = rung;
      const parts = !region ? regions : mayOverlap(scopes, [region]) ? intersect(regions, [region], this.#budget) : [];
      room -= parts.length;
      if (room < 0) throw new Refusal('noExclusion');
      return { rung, parts };
    });

    const added: Draft[] = [];
    const rungs = [...this.#rungs];
    let groundCost = 0;
    for (const { rung, parts } of cuts) {
      const grown = extend(rung, arrivals, this.#budget);
      const remaining = rung.members.concat(lowered);
      const session = rung.session || members.every((member) => member.session);
      const splits = parts.map((region) =>
        extend({ region, session, ruleId: members[0]?.ruleId, members: [], copies: [] }, remaining, this.#budget),
      );
      added.push(
        ...grown.copies.slice(rung.copies.length),
        ...splits.flatMap(allowDrafts),
        ...splits.flatMap(({ copies }) => copies),
      );
      rungs.splice(rungs.indexOf(rung), 1, grown, ...splits);
      if (rung.region && added.length - groundCost > MAX_OVERLAP_COST) throw new Refusal('noExclusion');
      if (!rung.region) groundCost = added.length;
    }
    this.#quota([...added, ...alongside, ...members.flatMap((member) => draftsOf(member))]);
    this.#rungs = rungs;
    for (const member of arrivals) this.#above.delete(member);
  }
}
