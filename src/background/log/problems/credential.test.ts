import { expect, test } from 'vitest';
import { placeRules } from '../../../rules/model/placement.ts';
import { storeProfile } from '../../../rules/model/stored.ts';
import { credentialFinding } from './credential.ts';

const DENIED = {
  url: 'https://api.test/me',
  method: 'GET',
  type: 'xmlhttprequest',
  page: 'https://app.test',
  status: 401,
  request: { before: [], after: [] },
};
const match = { urls: [{ host: 'app.test' }] };
const request = [{ name: 'Authorization', value: 'Bearer {{var.t}}', template: true }];

function findingFor(profile) {
  const { rules } = placeRules([storeProfile({ variables: [{ name: 't', value: 'abc' }], ...profile })], [], false);
  return credentialFinding(DENIED, { rules, tabId: 1 });
}

test.each([
  ['the rule', { rules: [{ match, request }] }],
  ['the scope', { match, rules: [{ request }] }],
  ['the scope, beside the rule’s own', { match, rules: [{ match: { urls: [{ contains: '/me' }] }, request }] }],
])('a credential that misses by the URLs of %s is offered to the origin', (_case, profile) => {
  expect(findingFor(profile).fix.settings.addRules).toMatchObject([{ request: [{ value: 'Bearer abc' }] }]);
});

test('a rule that leaves the call out on purpose has not missed it', () => {
  expect(findingFor({ match: { excludeUrls: [{ host: 'api.test' }] }, rules: [{ request }] })).toBeUndefined();
});

test('a secret is named as missed, and never copied into a fix', () => {
  const variables = [{ name: 't', secret: true, value: 'abc' }];
  expect(findingFor({ match, variables, rules: [{ request }] })).toMatchObject({
    code: 'credential-missed',
    fix: undefined,
  });
});
