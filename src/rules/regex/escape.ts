export function escapeRegex(characters: string): string {
  return characters.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
