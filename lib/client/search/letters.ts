// Finding a letter that does not belong, and showing it in a message.

import type { Pattern } from "./index-types.ts";

const MOST_SHOWN = 60;

/** 1 at the byte of each of some ASCII letters. */
export function setOf(letters: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(letters.includes(String.fromCharCode(byte))));
}

/** The first letter that has a byte which is not in `allowed`. */
export function firstOutside(letters: Pattern, allowed: Uint8Array): string | undefined {
  if (typeof letters !== "string") {
    const at = letters.findIndex((byte) => !allowed[byte]);
    return at < 0 ? undefined : [...textOf(letters.subarray(at, at + 4))][0];
  }
  for (let at = 0; at < letters.length; at++) {
    const unit = letters.charCodeAt(at);
    if (unit < 0x80 && allowed[unit]) continue;
    const letter = String.fromCodePoint(letters.codePointAt(at) as number);
    if (new TextEncoder().encode(letter).some((byte) => !allowed[byte])) return letter;
    at += letter.length - 1;
  }
  return undefined;
}

export function textOf(letters: Pattern): string {
  // A view of shared memory cannot be decoded in place.
  return typeof letters === "string" ? letters : new TextDecoder().decode(new Uint8Array(letters));
}

/** The start of a user's text, in quotes, with nothing in it that is invisible or that steers a terminal. */
export function quoted(text: Pattern): string {
  const start = textOf(text.slice(0, MOST_SHOWN)) + (text.length > MOST_SHOWN ? "…" : "");
  return JSON.stringify(start).replace(
    /[\p{C}\u2028\u2029]/gu,
    (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`,
  );
}
