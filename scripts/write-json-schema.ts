import { writeFile } from 'node:fs/promises';
import { ruleFileJsonSchema } from './json-schema.ts';

await writeFile('docs/rule-file.schema.json', `${JSON.stringify(ruleFileJsonSchema(), null, 2)}\n`);
