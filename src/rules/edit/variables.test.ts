import { expect, test } from 'vitest';
import { placeRules } from '../model/placement.ts';
import { storeProfile, storeRule } from '../model/stored.ts';
import { applyEdits } from './apply-edits.ts';

const FROM = { host: 'a.test', header: 'Authorization' };
const reading = (value, fields = {}) => ({ request: [{ name: 'X-T', value, template: true, ...fields }] });

/** The value that goes out, or else the rule's state and the key of its message. */
function outcomeOf(profile) {
  const { rules, verdicts } = placeRules([profile], [], false);
  const [verdict] = verdicts.values();
  if (verdict) return `${verdict.state} ${verdict.messages[0].key}`;
  return applyEdits([], rules[0].request, 'request', new URL('http://a.test/path'))[0].value;
}

test.each([
  [[{ name: 'v', value: ' é ' }], reading('a {{ var.v }}{{var.v}}'), 'a éé'],
  [[{ name: 'v', value: '{{uuid}} {{var.v}} $&' }], reading('{{var.v}}'), '{{uuid}} {{var.v}} $&'],
  [[{ name: 'v', value: '{{uuid}}' }], reading('{{url_path}} {{var.v}}'), '/path {{uuid}}'],
  [[{ name: '__proto__', value: '1' }], reading('{{var.__proto__}}'), '1'],
  [[{ name: 'v', value: '1' }], reading('{{var.v}}', { template: undefined }), '{{var.v}}'],
  [[{ name: 'v', secret: true }], reading('Bearer {{var.v}}'), 'off offVariable'],
  [[{ name: 'v', value: '' }], reading('Bearer {{var.v}}'), 'off offVariable'],
  [[], reading('{{var.v}}'), 'invalid badVariableUnknown'],
  [[{ name: 'a b', value: '1' }], reading('{{var.a b}}'), 'invalid badVariableName'],
  [[{ name: 'v', value: '1' }, { name: 'v' }], reading('{{var.v}}'), 'invalid badVariableTwice'],
  [[{ name: 'v', value: 'a\r\nX-Smuggled: 1' }], reading('{{var.v}}'), 'invalid badVariableValue'],
  [[{ name: 'v', value: '1; admin=1' }], reading('{{var.v}}', { name: 'Cookie', part: 'a' }), 'invalid badPartValue'],
  [[{ name: 'v', value: 'x'.repeat(40_000) }], reading('{{var.v}}{{var.v}}'), 'invalid limitValue'],
  [[{ name: 'v', from: FROM }], reading('{{var.v}}'), 'invalid badVariableReach'],
  [[{ name: 'v', from: { ...FROM, part: 'a' } }], reading('{{var.v}}'), 'invalid badVariablePart'],
  [[{ name: 'v', value: '1', from: FROM }], { ...reading('{{var.v}}'), match: { urls: [{ host: 'b.test' }] } }, '1'],
])('variables %#', (variables, rule, expected) => {
  expect(outcomeOf(storeProfile({ variables, rules: [rule] }))).toBe(expected);
});

test('a rule follows its variable, and a scope counts as its limit to hosts', () => {
  const profile = storeProfile({ match: { urls: [{ host: 'b.test' }] }, rules: [reading('{{var.v}}')] });
  const outcomes = ['1', undefined, '2'].map((value) =>
    outcomeOf({ ...profile, variables: [{ name: 'v', value, from: FROM }] }),
  );
  expect(outcomes).toEqual(['1', 'off offVariable', '2']);
});

test('a tab’s rule reads no variable', () => {
  const { verdicts } = placeRules([], [{ tabId: 1, listening: true, rules: [storeRule(reading('{{var.v}}'))] }], false);
  expect([...verdicts.values()]).toMatchObject([{ state: 'invalid', messages: [{ key: 'badVariableInTab' }] }]);
});
