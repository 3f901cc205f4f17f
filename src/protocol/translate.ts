import browser from 'webextension-polyfill';
import { describeError } from '../shared/refusal.ts';
import { withKeysFor } from '../shared/shortcuts.ts';
import { type Lookup, type MessageKey, render, type Text } from '../shared/text.ts';

// Arguments can be the user's own text, so only a message without any has its keys renamed.
const lookup: Lookup = (key, args) =>
  withKeysFor(args.length === 0 && navigator.platform.startsWith('Mac'), browser.i18n.getMessage(key, args));

export function t(key: MessageKey, ...args: Text['args']): string {
  return render({ key, args }, lookup);
}

export function say(...texts: Text[]): string {
  return texts.map((text) => render(text, lookup)).join(' ');
}

export function sayError(error: unknown): string {
  return describeError(error, lookup);
}
