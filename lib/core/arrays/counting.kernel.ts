/** Plain passes over the elements `from..to` of an array. */
import {
  countOnes,
  equalBits,
  type int,
  least,
  lowestBit,
  type View,
  type Words,
} from "../runtime/portable.ts";

/** Adds one to `counts[value]` for each value. */
export function tally(values: Words, counts: Words, from: int, to: int): void {
  for (let i = from; i < to; i++) counts[values[i]]++;
}

/** Replaces each value with `table[value]`. The loads are independent, so their misses overlap. */
export function translate(values: Words, table: Words, from: int, to: int): void {
  for (let i = from; i < to; i++) values[i] = table[values[i]];
}

/** Counts the bytes of 32-bit words, each in its own table of 256, so that a run is not one chain of increments. */
export function tallyBytes(view: View, tables: Words, from: int, to: int): void {
  for (let i = from; i < to; i++) {
    const word = view.getInt32(i * 4, true);
    tables[word & 255]++;
    tables[256 + ((word >>> 8) & 255)]++;
    tables[512 + ((word >>> 16) & 255)]++;
    tables[768 + (word >>> 24)]++;
  }
}

/**
 * Counts the bytes `from..to`. Unless `common` is 0, its four bytes are nearly all that occur, as in DNA, and
 * are counted 32 at a time. Then it reads up to 31 bytes past `to`.
 */
export function tallyAnyBytes(view: View, common: int, counts: Words, from: int, to: int): void {
  if (common === 0) {
    for (let at = from; at < to; at++) counts[view.getUint8(at)]++;
    return;
  }
  for (let at = from; at < to; at += 32) {
    const all = -1 >>> (32 - least(32, to - at));
    let others = all;
    for (let shift = 0; shift < 32; shift += 8) {
      const byte = (common >>> shift) & 255;
      const bits = equalBits(view, at, byte) & all;
      counts[byte] += countOnes(bits);
      others &= ~bits;
    }
    for (; others !== 0; others &= others - 1) counts[view.getUint8(at + lowestBit(others))]++;
  }
}

/** Turns sizes into the offsets at which they start, counting from `start`. Returns where they end. */
export function sizesToStarts(sizes: Words, from: int, to: int, start: int): int {
  for (let i = from; i < to; i++) {
    const size = sizes[i];
    sizes[i] = start;
    start += size;
  }
  return start;
}
