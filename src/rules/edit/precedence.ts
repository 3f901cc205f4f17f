import { groupBy } from '../../shared/collections.ts';
import type { Edit, PlacedRule } from '../model/prepared.ts';
import type { Side } from '../model/schema.ts';

export interface RankedEdit {
  edit: Edit;
  rule: PlacedRule;
  /** The rule whose `set` or `remove` keeps this edit from applying. */
  lostTo?: PlacedRule;
}

/**
 * Every edit of the matching rules. For each header, those that apply come in the order of application: the last
 * `set` or `remove`, then the appends, then the edits of single cookies and directives.
 */
export function rankEdits(matching: PlacedRule[], side: Side): RankedEdit[] {
  const all = matching.flatMap((rule) => rule[side].map((edit): RankedEdit => ({ edit, rule })));
  return [...groupBy(all, ({ edit }) => edit.key).values()].flatMap((edits) => {
    const replacing = edits.filter(({ edit }) => edit.op !== 'append' && !edit.part);
    const following = [
      ...edits.filter(({ edit }) => edit.op === 'append' && !edit.part),
      ...edits.filter(({ edit }) => edit.part),
    ];
    const winner = replacing.at(-1);
    for (const loser of [...replacing.slice(0, -1), ...(winner?.edit.op === 'remove' ? following : [])]) {
      loser.lostTo = winner?.rule;
    }
    return [...replacing, ...following];
  });
}

export function winningEdits(matching: PlacedRule[], side: Side): Edit[] {
  return rankEdits(matching, side).flatMap(({ edit, lostTo }) => (lostTo ? [] : [edit]));
}
