import * as v from 'valibot';
import { clip, Refusal } from './text.ts';

/** Checks `input` against a schema, and refuses with the place and the cause of the first fault. */
export function validate<Schema extends v.GenericSchema>(schema: Schema, input: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const steps = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${clip(String(key))}`));
  const place = steps.join('').replace(/^\./, '') || '$';
  if (issue.type === 'max_bytes') throw new Refusal('limitValue', place);
  if (issue.type === 'max_length') throw new Refusal('limitPattern', place);
  if (issue.expected === 'never') throw new Refusal('shapeUnknownKey', place);
  if (issue.received === 'undefined') throw new Refusal('shapeMissing', place);
  throw new Refusal('shapeWrong', place, issue.expected ?? issue.type, clip(issue.received, 24));
}
