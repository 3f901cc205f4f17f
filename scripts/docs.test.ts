import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const pages = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];
const found = (page, pattern) => [...readFileSync(page, 'utf8').matchAll(pattern)].map(([, text]) => text);
const toAnchor = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

test('every relative link in the docs leads to a file, and to a heading if it names one', () => {
  const links = pages.flatMap((page) => found(page, /\]\((?!https?:)([^)]+)\)/g).map((link) => ({ page, link })));
  const isBroken = ({ page, link }) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return (
      !existsSync(target) ||
      (anchor &&
        !found(target, /^#+ (.*)/gm)
          .map(toAnchor)
          .includes(anchor))
    );
  };
  expect(links).not.toEqual([]);
  expect(links.filter(isBroken)).toEqual([]);
});

test('every source path that the docs name exists', () => {
  const pattern = /`((?:src|e2e|scripts|public|docs)\/[^`\s]*)`/g;
  const paths = pages.flatMap((page) => found(page, pattern).map((path) => ({ page, path })));
  expect(paths).not.toEqual([]);
  expect(paths.filter(({ path }) => !existsSync(path))).toEqual([]);
});
