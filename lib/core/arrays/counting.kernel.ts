/** Plain passes over the elements `from..to` of an array. */
import {
  type Bytes,
  compareWithNext,
  countOnes,
  type int,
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

/** How many of the bytes `from..to` differ from the next one. */
export function countRunEnds(bytes: Bytes, from: int, to: int): int {
  let changes = 0;
  for (; from + 16 <= to; from += 16) changes += 16 - countOnes(compareWithNext(bytes, from) >>> 16);
  for (; from < to; from++) changes += bytes[from] === bytes[from + 1] ? 0 : 1;
  return changes;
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
