import { setBit } from "../../arrays/bits.kernel.ts";
import { type Ints, imul, type int, type View } from "../../runtime/portable.ts";

/** The bytes of a long window. A short one has four. */
export const LONG_WINDOW = 64;

/** For each position `from..to`, sets a bit among 2^`seenBits` for its short window. */
export function sampleShortWindows(text: View, from: int, to: int, seen: Ints, seenBits: int): void {
  for (let at = from; at < to; at++)
    setBit(seen, imul(text.getInt32(at, true), 0x9e3779b1) >>> (32 - seenBits));
}

/** The same for long windows, by a rolling hash. */
export function sampleLongWindows(text: View, from: int, to: int, seen: Ints, seenBits: int): void {
  const factor = 0x2c1b3c6d;
  let hash = 0;
  let oldest = 1;
  for (let at = from; at < from + LONG_WINDOW; at++) {
    hash = (imul(hash, factor) + text.getUint8(at)) | 0;
    oldest = imul(oldest, factor);
  }
  for (let at = from; at < to; at++) {
    setBit(seen, imul(hash, 0x9e3779b1) >>> (32 - seenBits));
    hash = (imul(hash, factor) + text.getUint8(at + LONG_WINDOW) - imul(oldest, text.getUint8(at))) | 0;
  }
}
