/**
 * The name of a message in the built locale files. The readable names in _locales would add 6 kB to the extension.
 * The build fails if two messages get the same one.
 */
export function shortKey(key: string): string {
  let hash = 0;
  for (const character of key) hash = (hash * 131 + character.charCodeAt(0)) % 1_679_609;
  return hash.toString(36);
}
