/** The passes over a parse, before and after its substrings get their names. */
import { bitAt, previousBit, setBit } from "../../arrays/bits.kernel.ts";
import type { Bytes, Ints, int, View, Words } from "../../runtime/portable.ts";
import { type Marks, markOf } from "./items.kernel.ts";

/** A *request* is two words: a substring of the text and an offset in it, or `LENGTH_ONE` over a byte and a number among its factors. */
export const REQUEST_WORDS = 2;
export const LENGTH_ONE = 1 << 31;

export interface RequestSearch {
  text: Bytes;
  starts: Ints;
  lms: Ints;
  /** The LMS positions. */
  begins: Words;
  lmsCount: int;
  /** By byte, the position of its first factor of length 1. */
  lengthOneFirsts: Words;
  /** The substring that the search has got to. */
  substring: int;
}

/** Makes a request of each of the ascending `positions[from..to)`. */
export function locateRequests(
  search: RequestSearch,
  positions: Words,
  requests: Words,
  from: int,
  to: int,
): void {
  const begins = search.begins;
  let substring = search.substring;
  for (let i = from; i < to; i++) {
    const position = positions[i];
    while (substring + 1 < search.lmsCount && begins[substring + 1] <= position) substring++;
    const isLengthOne = bitAt(search.starts, position) > bitAt(search.lms, position);
    const symbol = search.text[position];
    requests[i * REQUEST_WORDS] = isLengthOne ? LENGTH_ONE | symbol : substring;
    requests[i * REQUEST_WORDS + 1] =
      position - (isLengthOne ? search.lengthOneFirsts[symbol] : begins[substring]);
  }
  search.substring = substring;
}

/** Counts the numbers `from..to`, and packs them into `width` bytes each. `packed` may show their own memory. */
export function packNumbers(
  numbers: Words,
  frequencies: Words,
  packed: View,
  width: int,
  from: int,
  to: int,
): void {
  for (let i = from; i < to; i++) {
    const number = numbers[i];
    frequencies[number]++;
    packed.setInt32(i * width, number, true);
  }
}

/** Packs what `table` has for `count` packed numbers. It reads and writes up to `NUMBER_SLACK` bytes past their ends. */
export function renumber(
  numbers: View,
  width: int,
  count: int,
  table: Words,
  target: View,
  targetWidth: int,
): void {
  const mask = ~(-1 << (width << 3));
  for (let i = 0; i < count; i++) {
    target.setInt32(i * targetWidth, table[numbers.getInt32(i * width, true) & mask], true);
  }
}

/** The rotations within a substring are in the order of the one after it. */
function followerOf(starts: Ints, substring: int): int {
  return bitAt(starts, substring + 1) === 1 ? previousBit(starts, substring) : substring + 1;
}

function isFirstInSubstring(requests: Words, i: int): boolean {
  const substring = requests[i * REQUEST_WORDS] | 0;
  return substring >= 0 && (i === 0 || (requests[(i - 1) * REQUEST_WORDS] | 0) !== substring);
}

/** Marks the followers of the substrings of the requests `from..to`. */
export function markFollowers(requests: Words, starts: Ints, bits: Ints, from: int, to: int): void {
  for (let i = from; i < to; i++) {
    if (isFirstInSubstring(requests, i)) setBit(bits, followerOf(starts, requests[i * REQUEST_WORDS]));
  }
}

/** Fills `firsts`, by mark, with the first of the requests that it serves. */
export function listFirstRequests(
  requests: Words,
  starts: Ints,
  marks: Marks,
  firsts: Words,
  from: int,
  to: int,
): void {
  for (let i = from; i < to; i++) {
    if (isFirstInSubstring(requests, i))
      firsts[markOf(marks, followerOf(starts, requests[i * REQUEST_WORDS]))] = i;
  }
}
