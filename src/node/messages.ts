import english from '../../_locales/en/messages.json' with { type: 'json' };
import { describeError } from '../shared/refusal.ts';
import { type Lookup, render, type Text } from '../shared/text.ts';

const lookup: Lookup = (key, args) =>
  english[key].message.replace(/\$(\d)/g, (_, number: string) => args[Number(number) - 1] ?? '');

export function say(...texts: Text[]): string {
  return texts.map((text) => render(text, lookup)).join(' ');
}

export function sayError(error: unknown): string {
  return describeError(error, lookup);
}

/** A mistake in what HeaderTap was given or asked to do. The message names the cause. */
export class HeaderTapError extends Error {
  override name = 'HeaderTapError';
}
