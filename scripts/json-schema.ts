import { toJsonSchema } from '@valibot/to-json-schema';
import { ruleFileSchema } from '../src/rules/model/schema.ts';

/** JSON Schema cannot count bytes, so the limit on a header value is left to the importer. */
export function ruleFileJsonSchema(): object {
  return { title: 'HeaderTap rule file', ...toJsonSchema(ruleFileSchema, { ignoreActions: ['max_bytes'] }) };
}
