/** Names the substrings of a dictionary that is those of several parses end to end, and drops the later copies. */
import { bitAt } from "../../arrays/bits.kernel.ts";
import type { Bytes, Ints, int, Words } from "../../runtime/portable.ts";
import { CODE_WORDS } from "./compare.kernel.ts";

/**
 * Substrings are numbered in the order in which the text first has them. The frequent ones then come early, and
 * their part of every table stays in the cache. Those that are kept move to the front of the first three arrays.
 */
export interface Naming {
  dictionary: Bytes;
  begins: Words;
  frequencies: Words;
  count: int;
  byteLength: int;
  /** By substring as it came: its name, and then its number. */
  names: Words;
  nameCount: int;
  /** By name: its number plus one, or 0, and how often it occurs. */
  numbers: Words;
  occurrences: Words;
  /** By byte, how many names start with it. */
  byFirstByte: Words;
  /** By number, it gets the substring's last byte. */
  codes: Words;
}

/** Names the substrings in the rows `from..to` of `order`. `heads` is set at each row that differs from the one before. */
export function assignNames(naming: Naming, order: Words, heads: Ints, from: int, to: int): void {
  const names = naming.names;
  let count = naming.nameCount;
  for (let row = from; row < to; row++) {
    count += bitAt(heads, row);
    names[order[row]] = count - 1;
  }
  naming.nameCount = count;
}

export function numberNames(naming: Naming, from: int, to: int): void {
  const dictionary = naming.dictionary;
  const begins = naming.begins;
  const frequencies = naming.frequencies;
  const names = naming.names;
  const numbers = naming.numbers;
  for (let substring = from; substring < to; substring++)
    naming.occurrences[names[substring]] += frequencies[substring];
  for (let substring = from; substring < to; substring++) {
    const name = names[substring];
    if (numbers[name] > 0) {
      names[substring] = numbers[name] - 1;
      frequencies[numbers[name] - 1] += frequencies[substring];
      continue;
    }
    const count = naming.count;
    const end = naming.byteLength;
    const guard = begins[substring] - 1;
    const size = begins[substring + 1] - begins[substring];
    naming.byFirstByte[dictionary[guard + 1]]++;
    naming.codes[count * CODE_WORDS] = dictionary[guard + size - 2];
    if (end < guard) for (let i = 0; i < size; i++) dictionary[end + i] = dictionary[guard + i];
    begins[count] = end + 1;
    frequencies[count] = frequencies[substring];
    names[substring] = count;
    numbers[name] = count + 1;
    naming.count = count + 1;
    naming.byteLength = end + size;
  }
}

/** Moves the begins `from..to` on by `offset`. */
export function shiftBegins(begins: Words, offset: int, from: int, to: int): void {
  for (let substring = from; substring < to; substring++) begins[substring] += offset;
}

export function greatest(values: Words, count: int): int {
  let most = 0;
  for (let i = 0; i < count; i++) if (values[i] > most) most = values[i];
  return most;
}
