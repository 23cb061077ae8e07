import {
  aboveBits,
  type Bytes,
  commonBytes,
  equalBits,
  type Ints,
  type int,
  type View,
} from "../../runtime/portable.ts";

/** How many symbols of a rotation a kernel compares. */
export const HEAD_LENGTH = 64;
/** How many positions it compares at once: a word of a bitmap. */
export const LANES = 32;

/**
 * For the words `from..to`: marks in `above` each position that starts with the first symbol of `head`
 * and exceeds it at a later one, and in `ties` each that starts with all of it. Returns whether there are ties.
 */
export function compareWithHead(text: View, head: Bytes, above: Ints, ties: Ints, from: int, to: int): int {
  let anyTies = 0;
  for (let w = from; w < to; w++) {
    const at = w * LANES;
    let greater = 0;
    let equal = equalBits(text, at, head[0]);
    for (let i = 1; i < HEAD_LENGTH && equal !== 0; i++) {
      greater |= equal & aboveBits(text, at + i, head[i]);
      equal &= equalBits(text, at + i, head[i]);
    }
    above[w] = greater;
    ties[w] = equal;
    anyTies |= equal;
  }
  return anyTies;
}

/** `commonBytes` as a kernel, for long matches. */
export function commonPrefix(text: View, a: int, b: int, limit: int): int {
  return commonBytes(text, a, b, limit);
}
