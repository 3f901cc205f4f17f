// `Date.parse` reads little but one form alike in every browser, guesses at the rest, and rolls 30 February over.

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');

const CLOCK = /(\d\d?)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?([ap]m)?/.source;
const ZONE = /(?:z|utc?|gmt|(?:utc?|gmt)? ?([+-])(\d\d?)(?::?([0-5]\d))?(?: [a-z]{3,5})?)/.source;
/** The date, the clock, the zone, and the year where it comes last, as `date` prints it. */
const TIME = new RegExp(`^(.+?)(?:t|_|,? (?:at )?)${CLOCK} ?${ZONE}( \\d{4})?$`);
/** A zone's name after its offset, as in `+0100 (CET)` and `+01:00[Europe/Paris]`, adds nothing. */
const ZONE_NAME = / ?(?:\([^()]*\)|\[[^[\]]*])$/;

type Day = [year: number, month: number, day: number];

function indexOfName(names: string[], word: string): number {
  return word.length < 3 ? -1 : names.findIndex((name) => name.startsWith(word));
}

function readDay(words: string[]): Day | undefined {
  const isYear = (word: string): boolean => /^\d{4}$/.test(word);
  const year = words.find(isYear);
  const others = words.filter((word) => !isYear(word));
  const [first = '', second = ''] = others;
  if (!year || words.length !== 3 || others.length !== 2) return undefined;
  const [firstMonth, secondMonth] = [indexOfName(MONTHS, first) + 1, indexOfName(MONTHS, second) + 1];
  if (firstMonth || secondMonth) return [Number(year), firstMonth || secondMonth, Number(firstMonth ? second : first)];
  const [one, two] = [Number(first), Number(second)];
  if (words[0] === year) return [Number(year), one, two];
  // With the year last, some countries put the day first and some the month.
  return one === two || Math.max(one, two) > 12 ? [Number(year), Math.min(one, two), Math.max(one, two)] : undefined;
}

function midnightOf(written: string): number | undefined {
  const words = written
    .replace(/^(\d{4})(\d\d)(\d\d)$/, '$1 $2 $3')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '')
    .split(/[ ,./-]+/);
  const weekday = indexOfName(WEEKDAYS, words[0] ?? '');
  const [year, month, day] = readDay(words.slice(weekday < 0 ? 0 : 1)) ?? [];
  if (year === undefined || !month) return undefined;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && (weekday < 0 || weekday === date.getUTCDay()) ? date.getTime() : undefined;
}

/** The moment that a date, a time and a zone name, in milliseconds. Undefined unless there is exactly one reading. */
export function readTime(written: string): number | undefined {
  if (written.length > 200) return undefined;
  const plain = written.toLowerCase().replace(/\s+/g, ' ').replace('−', '-').trim().replace(ZONE_NAME, '');
  const [, date, hour, minute = 0, second = 0, fraction = 0, half, sign, zoneHours = 0, zoneMinutes = 0, year = ''] =
    TIME.exec(plain) ?? [];
  const midnight = date === undefined ? undefined : midnightOf(date + year);
  if (midnight === undefined || Number(minute) > 59 || Number(second) > 59 || Number(zoneHours) > 23) return undefined;
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const seconds = (hours * 60 + Number(minute)) * 60 + Number(second);
  if (seconds > 24 * 3600) return undefined;
  const offset = (sign === '-' ? -60 : 60) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return midnight + (seconds - offset) * 1000 + Number(`${fraction}00`.slice(0, 3));
}
