/** The scans behind lms.ts. Those that mark S positions go backwards over the words `from..to` of `types`. */
import { countOnesBelow, nextBit, setBit } from "../../arrays/bits.kernel.ts";
import {
  type Bytes,
  compareWithNext,
  countOnes,
  type Ints,
  type int,
  lowestBit,
  type Words,
} from "../../runtime/portable.ts";

/** Chained cycles need no look at their starts: the last byte of each exceeds what follows it. */
export function markSInBytes(bytes: Bytes, types: Ints, from: int, to: int): void {
  for (let w = to - 1; w >= from; w--) {
    const low = compareWithNext(bytes, w * 32);
    const high = compareWithNext(bytes, w * 32 + 16);
    let level = (low >>> 16) | (high & ~0xffff);
    let isS = (low & 0xffff) | (high << 16) | (level & (types[w + 1] << 31));
    // A byte that equals the next has its type, which spreads down each run in doubling steps.
    for (let span = 1; span < 32; span <<= 1) {
      isS |= level & (isS >>> span);
      level &= level >>> span;
    }
    types[w] = isS;
  }
}

export function markSInNames(names: Words, starts: Ints, types: Ints, from: int, to: int): void {
  let isS = types[to] & 1;
  let next = names[to * 32] | 0;
  for (let w = to - 1; w >= from; w--) {
    let inner = ~((starts[w] >>> 1) | (starts[w + 1] << 31));
    let word = 0;
    for (let base = w * 32, i = base + 31; i >= base; i--) {
      const here = names[i] | 0;
      // `here − next − isS` is negative just if `here` is S, so nothing branches.
      isS = ((here - next - isS) & inner) >>> 31;
      word = (word << 1) | isS;
      inner <<= 1;
      next = here;
    }
    types[w] = word;
  }
}

/** Turns the marks of S positions into those of LMS positions. */
export function keepLeftmost(types: Ints, words: int): void {
  for (let w = 0, carry = 0; w < words; w++) {
    const word = types[w];
    types[w] = word & ~((word << 1) | carry);
    carry = word >>> 31;
  }
}

/** The first of the words `from..to` in which a factor of length 1 starts, or else `to`. */
export function skipLongerFactors(starts: Ints, lms: Ints, from: int, to: int): int {
  while (from < to && (starts[from] & ~lms[from]) === 0) from++;
  return from;
}

/** Counts the names that are factors of length 1, among the positions `from..to`. `from` starts a word. */
export function tallyLengthOneNames(
  names: Words,
  starts: Ints,
  lms: Ints,
  counts: Words,
  from: int,
  to: int,
): void {
  for (let base = from; base < to; base += 32) {
    let word = starts[base >>> 5] & ~lms[base >>> 5];
    if (to - base < 32) word &= ~(-1 << (to - base));
    for (; word !== 0; word &= word - 1) counts[names[base + lowestBit(word)]]++;
  }
}

/** Marks each LMS substring that starts a cycle. */
export function markNameStarts(starts: Ints, lms: Ints, words: int, nameStarts: Ints): void {
  for (let w = 0, before = 0; w < words; w++) {
    for (let word = starts[w] & lms[w]; word !== 0; word &= word - 1) {
      setBit(nameStarts, before + countOnesBelow(lms[w], lowestBit(word)));
    }
    before += countOnes(lms[w]);
  }
}

export function tallyBytesAt(bytes: Bytes, positions: Words, counts: Words, from: int, to: int): void {
  for (let k = from; k < to; k++) counts[bytes[positions[k]]]++;
}

export function tallyNamesAt(names: Words, positions: Words, counts: Words, from: int, to: int): void {
  for (let k = from; k < to; k++) counts[names[positions[k]]]++;
}

/** Replaces the start of each cycle, in a list of the `count` LMS positions, with its end. */
export function wrapLmsEntries(entries: Words, count: int, nameStarts: Ints, starts: Ints): void {
  for (let first = 0; first < count; first = nextBit(nameStarts, first + 1)) {
    entries[first] = nextBit(starts, entries[first] + 1);
  }
}
