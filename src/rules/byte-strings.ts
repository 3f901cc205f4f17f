const NON_ASCII = /[\x80-\uffff]/;

/** The UTF-8 bytes of a text, one character each. */
export function toByteString(value: string): string {
  if (!NON_ASCII.test(value)) return value;
  return Array.from(new TextEncoder().encode(value), (byte) => String.fromCharCode(byte)).join('');
}

/** Reads bytes as UTF-8, or as Latin-1 when they are not. */
export function fromByteString(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes;
  const decoded = new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  return toByteString(decoded) === bytes ? decoded : bytes;
}
