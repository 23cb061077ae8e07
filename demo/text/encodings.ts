export const ENCODINGS = {
  "utf-8": "UTF-8",
  "windows-1252": "Windows-1252",
  "utf-16le": "UTF-16 LE",
  "utf-16be": "UTF-16 BE",
};

export type Encoding = keyof typeof ENCODINGS;

/** Windows-1252's characters, in the order of their bytes. */
const WESTERN = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

/** The bytes in a code unit. A character starts at a multiple of it. */
export function unitOf(encoding: Encoding): number {
  return encoding.startsWith("utf-16") ? 2 : 1;
}

/** `undefined` if the encoding lacks one of the characters. */
export function encode(text: string, encoding: Encoding): Uint8Array | undefined {
  if (encoding === "utf-8") return new TextEncoder().encode(text);
  if (encoding === "windows-1252") {
    const bytes = Array.from(text, (character) => WESTERN.indexOf(character));
    return bytes.includes(-1) ? undefined : Uint8Array.from(bytes);
  }
  const units = new DataView(new ArrayBuffer(2 * text.length));
  for (let at = 0; at < text.length; at++)
    units.setUint16(2 * at, text.charCodeAt(at), encoding === "utf-16le");
  return new Uint8Array(units.buffer);
}

/** Tells UTF-16 by its byte order mark, or by the zeros that it puts on one side of Latin letters. */
export function utf16Of(start: Uint8Array): Encoding | undefined {
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  const [even, odd] = [0, 1].map((side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) <= start.length / 4 || Math.min(even, odd) > start.length / 100) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

/** A piece of a text as UTF-8. Bytes that already are that stay as they are, valid or not. */
export function toUtf8(bytes: Uint8Array, encoding: Encoding): Uint8Array {
  if (encoding === "utf-8") return bytes;
  // Half of a surrogate pair at either end is left out.
  return new TextEncoder().encode(new TextDecoder(encoding).decode(bytes).replace(/^\ufffd|\ufffd$/g, ""));
}

/** Without the parts of UTF-8 characters that a cut has left at the start. */
export function fromWholeCharacter(bytes: Uint8Array): Uint8Array {
  let start = 0;
  while (start < 3 && bytes[start] >> 6 === 0b10) start++;
  return bytes.subarray(start);
}

/** Without a UTF-8 character at the end that a cut has left short. */
export function toWholeCharacter(bytes: Uint8Array): Uint8Array {
  const last = bytes.findLastIndex((byte) => byte >> 6 !== 0b10);
  return last >= 0 && last + utf8LengthOf(bytes[last]) > bytes.length ? bytes.subarray(0, last) : bytes;
}

/** The length that the first byte of a UTF-8 character announces. */
export function utf8LengthOf(byte: number): number {
  return Math.max(1, Math.clz32(~(byte << 24)));
}
