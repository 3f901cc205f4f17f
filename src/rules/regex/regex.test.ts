import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attempt } from '../text.ts';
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
  ['[[:alpha:]]', 'regexConstruct'],
  ['((a{99}){99}){99}', 'regexTooLarge'],
  [`(){${'9'.repeat(400)}}`, 'regexTooLarge'],
])('%s is refused', (source, reason) => {
  expect(() => parseRegex(source)).toThrow(reason);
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
