import { expect, test, vi } from 'vitest';
import { oncePerEvent } from './web-request.ts';

const event = (requestId, timeStamp, url = 'https://a.test/') => ({ requestId, timeStamp, url });

test('copies of an event pass once, whatever their stamps and their order', () => {
  const handle = vi.fn();
  const newListener = oncePerEvent(handle);
  const [one, other] = [newListener(), newListener()];
  one(event('1', 10));
  one(event('2', 10));
  other(event('1', 11));
  other(event('2', 12));
  expect(handle.mock.calls.flat()).toEqual([event('1', 10), event('2', 10)]);
});

test('a second try and a next hop are events of their own', () => {
  const handle = vi.fn();
  const newListener = oncePerEvent(handle);
  const [one, other] = [newListener(), newListener()];
  one(event('1', 10));
  one(event('1', 10));
  other(event('1', 10, 'https://b.test/'));
  expect(handle).toHaveBeenCalledTimes(3);
});
