import type english from '../../_locales/en/messages.json';

export type MessageKey = keyof typeof english;

/** A message from _locales that is not yet in any language, so that code without a browser API can produce it. */
export interface Text {
  key: MessageKey;
  args: (string | number | Text)[];
}

export type Lookup = (key: MessageKey, args: string[]) => string;

export function text(key: MessageKey, ...args: Text['args']): Text {
  return { key, args };
}

export function render({ key, args }: Text, lookup: Lookup): string {
  return lookup(
    key,
    args.map((arg) => (typeof arg === 'object' ? render(arg, lookup) : String(arg))),
  );
}

/** An expected failure, with a message meant for the user. */
export class Refusal extends Error {
  readonly text: Text;

  constructor(key: MessageKey, ...args: Text['args']) {
    super(key);
    this.text = { key, args };
  }
}

/** Runs `work`, handing a refusal back as a value. Any other error is a bug and keeps travelling. */
export function attempt<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

export function describeError(error: unknown, lookup: Lookup): string {
  if (error instanceof Refusal) return render(error.text, lookup);
  return messageOf(error);
}

/** Firefox's API errors come from another realm, so `instanceof Error` misses them. */
export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null)?.message ?? error);
}

export function clip(value: string, length = 60): string {
  return value.length > length ? `${value.slice(0, length)}…` : value;
}
