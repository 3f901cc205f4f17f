import { set } from '../harness/test.ts';

const ROUNDS = Number(process.env.HEADERTAP_ROUNDS ?? 9);

const quantile = (numbers, q) => numbers.toSorted((a, b) => a - b)[Math.round((numbers.length - 1) * q)];
export const median = (numbers) => quantile(numbers, 0.5);

/** One rule for each of `count` hosts. The first host is h0.localhost. */
export function hostRules(count) {
  return Array.from({ length: count }, (_, n) => ({
    match: { urls: [{ host: `h${n}.localhost` }] },
    request: [set('X-Bench', `${n}`)],
  }));
}

/** Runs every contender once a round, each round starting one further on. The first round only warms up. */
export async function rotate(contenders) {
  const entries = Object.entries(contenders);
  const results = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index] of entries.entries()) {
      const [name, measure] = entries[(index + round) % entries.length];
      const result = await measure();
      if (round > 0) results[name].push(result);
    }
  }
  return results;
}

/** Prints the median of the rounds' ratios, with their quartiles. */
export function report(label, measured, baseline, unit = 'ms') {
  const ratios = measured.map((value, round) => value / baseline[round]);
  const [low, middle, high] = [0.25, 0.5, 0.75].map((q) => quantile(ratios, q).toFixed(2));
  console.log(
    `${label.padEnd(72)} ${middle}× (${low}–${high})  ${median(measured).toFixed(1)} / ${median(baseline).toFixed(1)} ${unit}`,
  );
}

/** Fetches from a page, six at a time, and gives the milliseconds that it took. */
export function fetchMany(page, url, count) {
  return page.evaluate(
    async (url, count) => {
      let next = 0;
      const start = performance.now();
      const lane = async () => {
        while (next < count) await (await fetch(`${url}?${next++}`)).text();
      };
      await Promise.all(Array.from({ length: 6 }, lane));
      return performance.now() - start;
    },
    url,
    count,
  );
}
