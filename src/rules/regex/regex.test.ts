import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt } from '../../shared/refusal.ts';
import { globToTree, toGlobs } from './glob.ts';
import { globCovers, globsOverlap, intersectGlobs } from './glob-algebra.ts';
import { parseRegex } from './parse.ts';
import { toProgram } from './program.ts';
import { restrict } from './restrict.ts';
import { search } from './run.ts';

const RUNS = { seed: 1, numRuns: 5000 };
const run = (tree, input) => search(toProgram(tree), input);
const input = fc.string({ unit: fc.constantFrom(...'aAb1/-'), maxLength: 8 });
const atom = fc.constantFrom('a', 'B', '1', '\\/', '.', '\\d', '\\W', '[ab]', '[^/]', '[^\\d-]', '[\\w-/]', '\\x61');
const quantifier = fc.constantFrom('', '', '', '*', '+', '?', '*?', '{2}', '{1,2}', '{0,}');
const { regex } = fc.letrec((tie) => ({
  regex: fc.array(tie('branch'), { minLength: 1, maxLength: 2 }).map((branches) => branches.join('|')),
  branch: fc.array(tie('piece'), { maxLength: 3 }).map((pieces) => pieces.join('')),
  piece: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fc.tuple(atom, quantifier).map((parts) => parts.join('')) },
    fc.constantFrom('^', '$', '\\b', '\\B'),
    fc
      .tuple(fc.constantFrom('', '?:'), tie('regex'), quantifier)
      .map(([kind, body, count]) => `(${kind}${body})${count}`),
    fc.tuple(fc.constantFrom('?=', '?!', '?<=', '?<!'), tie('regex')).map(([kind, body]) => `(${kind}${body})`),
  ),
}));
const simple = fc.array(
  fc.tuple(atom, quantifier).map((parts) => parts.join('')),
  { maxLength: 4 },
);

test('the matcher agrees with the platform’s regexes', () => {
  fc.assert(
    fc.property(
      regex,
      input,
      (source, text) => Boolean(run(parseRegex(source).tree, text)) === new RegExp(source, 'i').test(text),
    ),
    RUNS,
  );
});

test('groups capture what the platform’s do', () => {
  fc.assert(
    fc.property(simple, simple, input, (one, two, text) => {
      const source = `(${one.join('')})(${two.join('')})`;
      expect(run(parseRegex(source).tree, text)?.slice(0, 2)).toEqual(new RegExp(source, 'i').exec(text)?.slice(1, 3));
    }),
    RUNS,
  );
});

const glob = fc
  .tuple(fc.constantFrom('', '^'), simple, fc.constantFrom('', '$'))
  .map(([start, body, end]) => toGlobs(parseRegex(start + body.join('') + end).tree)[0]);
const inGlobs = (globs, text) => globs.some((glob) => run(globToTree(glob), text));

test('a regex’s globs match what it does', () => {
  fc.assert(
    fc.property(regex, input, (source, text) => {
      const globs = toGlobs(parseRegex(source).tree);
      fc.pre(globs !== undefined);
      return inGlobs(globs, text) === new RegExp(source, 'i').test(text);
    }),
    RUNS,
  );
});

test('intersection, overlap and cover of globs are sound', () => {
  fc.assert(
    fc.property(glob, glob, input, (one, two, text) => {
      const [inOne, inTwo] = [inGlobs([one], text), inGlobs([two], text)];
      const common = intersectGlobs(one, two);
      fc.pre(common !== undefined);
      expect(inGlobs(common, text)).toBe(inOne && inTwo);
      expect(globsOverlap(one, two)).toBe(common.length > 0);
      expect(globCovers(one, two) && inTwo && !inOne).toBe(false);
    }),
    RUNS,
  );
});

test('a regex that is restricted to a glob finds what both do', () => {
  fc.assert(
    fc.property(regex, glob, input, (source, limit, text) => {
      const trees = attempt(() => restrict(parseRegex(source).tree, limit, { steps: 5000 }));
      fc.pre(Array.isArray(trees));
      return trees.some((tree) => run(tree, text)) === (new RegExp(source, 'i').test(text) && inGlobs([limit], text));
    }),
    { ...RUNS, numRuns: 3000 },
  );
});

test.each([
  ['(', 'regexSyntax'],
  ['*.example.com', 'regexSyntax'],
  ['(a)\\1', 'regexBackreference'],
  ['\\Aabc', 'regexConstruct'],
  ['abc\\z', 'regexConstruct'],
  ['\\p{L}', 'regexConstruct'],
  ['\\u{1f600}', 'regexConstruct'],
  ['[[:alpha:]]', 'regexConstruct'],
  ['(?<n>a)\\k<n>', 'regexBackreference'],
  ['/[^а-я]+$', 'regexNegatedClass'],
  ['/[^/\\u4e2d]', 'regexNegatedClass'],
  ['[\\ude00-\\ude4f]', 'regexSurrogate'],
  ['^https://www\\.пример\\.рф/', 'regexHost'],
  ['((a{99}){99}){99}', 'regexTooLarge'],
  [`(){${'9'.repeat(400)}}`, 'regexTooLarge'],
])('%s is refused', (source, reason) => {
  expect(() => parseRegex(source)).toThrow(reason);
});

test('an escape is read as the platform reads it, alone and in a class', () => {
  const printable = Array.from({ length: 94 }, (_, n) => String.fromCharCode(33 + n));
  for (const source of printable.flatMap((escaped) => [`^-\\${escaped}-$`, `^-[\\${escaped}]-$`])) {
    const { tree } = parseRegex(source);
    const texts = [...printable, '\\c'].map((character) => `-${character}-`);
    expect(
      texts.filter((text) => run(tree, text)),
      source,
    ).toEqual(texts.filter((text) => new RegExp(source, 'i').test(text)));
  }
});

test.each([
  ['/[а-я]+$', ['/привет', '/ПРИВЕТ'], ['/privet', '/ё', '/中']],
  ['/[\\u4e00-\\u9fa5]{2}$', ['/中文', '/一龥'], ['/中', '/中龦']],
  ['/[a-zé]+$', ['/café', '/CAFÉ'], ['/cafè']],
  ['/[😀é]$', ['/😀', '/é'], ['/😁']],
  ['/\\ud83d\\ude00\\u00e9\\xe9$', ['/😀éé'], ['/😁éé']],
  ['[^\\x00-\\x7f]', ['/é', '/中', '/😀'], ['/a b']],
  ['[^\\x00-\\xff]', ['/中', '/😀'], ['/é']],
  ['[\\u0080-\\uffff]', ['/é', '/😀'], ['/a b']],
  ['a\\sb', ['/a b', '/?a%0Ab'], ['/a-b']],
  ['=[\'" ]b', ["/?a='b", "/a='b", '/?a="b', '/?a= b'], ['/?a=%26b']],
  ['\\gtimg\\101\\cI', ['/gtimgA%09'], ['/timgA%09']],
])('%s matches the URLs of %j, and not of %j', (source, hits, misses) => {
  const { tree } = parseRegex(source);
  expect([...hits, ...misses].filter((path) => run(tree, new URL(path, 'http://a.test').href))).toEqual(hits);
});

test('a range matches the encoding of just the characters that the platform finds in it', () => {
  const code = fc.oneof(fc.integer({ min: 0x530, max: 0x900 }), fc.integer({ min: 0x2e00, max: 0xa000 }));
  fc.assert(
    fc.property(code, code, code, (one, two, other) => {
      const [from, to] = [Math.min(one, two), Math.max(one, two)];
      const source = `^[${String.fromCharCode(from)}-${String.fromCharCode(to)}]$`;
      const { tree } = parseRegex(source);
      return [from - 1, from, to, to + 1, other]
        .map((each) => String.fromCharCode(each))
        .every((text) => Boolean(run(tree, encodeURIComponent(text))) === new RegExp(source, 'i').test(text));
    }),
    { ...RUNS, numRuns: 300 },
  );
});

test('any text either parses or is refused', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'a1()[]{}^$|\\*+?.,-:=!<>bdkux中'), maxLength: 12 }), (source) => {
      try {
        run(parseRegex(source).tree, 'a1');
      } catch (error) {
        expect(error.message).toMatch(/^regex/);
      }
    }),
    { ...RUNS, numRuns: 30_000 },
  );
});
