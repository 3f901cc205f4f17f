import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import english from '../_locales/en/messages.json';
import chinese from '../_locales/zh_CN/messages.json';
import publishedSchema from '../docs/rule-file.schema.json';
import manifest from '../manifest.json';
import { ruleFileJsonSchema } from './json-schema.ts';

const sources = readdirSync('src', { recursive: true })
  .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
  .map((name) => ({ name, layer: name.split(sep)[0], code: readFileSync(join('src', name), 'utf8') }));
const allCode = sources.map(({ code }) => code).join('\n');

test('English and Chinese have the same messages, with the same placeholders', () => {
  const shape = (locale) =>
    Object.entries(locale).map(([key, { message }]) => [key, [...new Set(message.match(/\$\d|\{\{.*?\}\}/g))].sort()]);
  expect(shape(chinese)).toEqual(shape(english));
  expect(Object.keys(english).filter((key) => english[key].message === chinese[key].message)).toEqual([
    'extensionName',
    'switch_cors',
  ]);
});

test('every message is used, and no two keys differ only in case, which browsers ignore', () => {
  const keys = Object.keys(english);
  const isUsed = (key) =>
    allCode.includes(`'${key}'`) ||
    allCode.includes(`\`${key.split('_')[0]}_$`) ||
    JSON.stringify(manifest).includes(`_${key}_`);
  expect(keys.filter((key) => !isUsed(key))).toEqual([]);
  expect(new Set(keys.map((key) => key.toLowerCase())).size).toBe(keys.length);
});

test('every permission is used, and has its reason in the docs', () => {
  const reasons = readFileSync('docs/privacy.md', 'utf8');
  for (const permission of manifest.permissions) {
    expect(allCode).toMatch(
      permission === 'webRequestBlocking' ? "'blocking'" : new RegExp(`(browser|chrome)\\.${permission}\\b`),
    );
    expect(reasons).toContain(`\`${permission}\``);
  }
});

test('the published JSON Schema is the one that the code gives', () => {
  expect(publishedSchema).toEqual(ruleFileJsonSchema());
});

test('imports point one way, the lower layers use no browser API, and rules name no browser', () => {
  const allowed = {
    shared: [],
    rules: ['shared'],
    formats: ['rules', 'shared'],
    protocol: ['rules', 'shared'],
    platform: ['rules', 'shared'],
    engines: ['platform', 'rules', 'shared'],
    content: ['protocol'],
    ui: ['protocol', 'rules', 'shared'],
    background: ['content', 'engines', 'formats', 'platform', 'protocol', 'rules', 'shared'],
    node: ['engines', 'formats', 'protocol', 'rules', 'shared'],
  };
  for (const { name, layer, code } of sources) {
    const imported = [...code.matchAll(/from '(\..*\.tsx?)'/g)].map(
      ([, path]) => join(dirname(name), path).split(sep)[0],
    );
    expect(
      imported.filter((other) => other !== layer && !allowed[layer].includes(other)),
      name,
    ).toEqual([]);
    if (['shared', 'rules', 'formats'].includes(layer))
      expect(code, name).not.toMatch(/webextension-polyfill|\bchrome\.|'node:/);
    if (layer === 'rules') expect(code, name).not.toMatch(/chrom(e|ium)|firefox|declarativeNetRequest/i);
  }
});
