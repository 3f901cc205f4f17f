import { expect, test } from 'vitest';
import { prepareRule } from '../rules/model/prepare.ts';
import { readTime } from './time.ts';

test.each([
  '2027-01-31T18:00:00Z',
  '2027-01-31 18:00:00Z',
  ' 2027-01-31t18:00z ',
  '2027-01-31T18Z',
  '2027-01-31T18:00:00,000Z',
  '2027-01-31 19:00:00+0100',
  '2027-01-31 19:00:00+01',
  '2027-01-31 19:00:00 +01:00',
  '2027-01-31T12:30−05:30',
  '2027-01-31T24:00:00+06:00',
  '2027-01-31 18:00 UTC',
  '2027/2/1 2:00 GMT+8',
  '2027-01-31 18:00:00 +0000 UTC',
  '2027-01-31T19:00:00+01:00[Europe/Paris]',
  '20270131T180000Z',
  '20270131T1900+0100',
  'Sun, 31 Jan 2027 18:00:00 GMT',
  '31 Jan 2027 13:00 -0500',
  'Sun Jan 31 2027 19:00:00 GMT+0100 (Central European Standard Time)',
  'Sun Jan 31 18:00:00 UTC 2027',
  'January 31st, 2027 at 6:00 PM UTC',
  '31.01.2027 18:00 UTC',
])('%s is an expiry', (expiresAt) => {
  expect(prepareRule({ expiresAt }).rule.expiresAt).toBe(Date.UTC(2027, 0, 31, 18));
});

test.each([
  '',
  '2027-01-31',
  '2027-01-31Z',
  '2027-01-31 18:00:00',
  '2027-01-31 18:00 CST',
  '01/02/2027 18:00Z',
  '31 Jan 27 18:00 GMT',
  'Mon, 31 Jan 2027 18:00:00 GMT',
  '2027-02-30 18:00Z',
  '2027-13-01 18:00Z',
  '2027-01-31 24:01Z',
  '2027-01-31 18:60Z',
  '2027-01-31 18:00 PM UTC',
  '2027-01-31 18:00+25:00',
  '1801418400',
])('“%s” names no one moment', (written) => {
  expect(readTime(written)).toBeUndefined();
});

test('a fraction counts to the millisecond', () => {
  expect(['.5', '.123456'].map((fraction) => readTime(`1970-01-01T00:00:00${fraction}Z`))).toEqual([500, 123]);
});
