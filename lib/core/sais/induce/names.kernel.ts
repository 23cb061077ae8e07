/**
 * The passes of names.ts.
 *
 * Each takes a block of rows in three loops without a data-dependent branch, so that their cache
 * misses overlap: pick the rows that induce, read their predecessors, write those to their buckets.
 * A write that lands in the block cuts the block short there. A block is at most twice what the last
 * one did, so the waste is linear.
 *
 * An entry is a position, with the sign bit set while the position before it is an S that the S pass
 * has yet to induce. In the L pass 0 is an empty row. For a last column, an entry that has been used
 * is replaced with the name before its position.
 */
import { nextBit, previousBit } from "../../arrays/bits.kernel.ts";
import { type Ints, type int, least, lowestBit, scratch, type Words } from "../../runtime/portable.ts";

export interface NameInduction {
  names: Words;
  length: int;
  starts: Ints;
  entries: Ints;
  /** The next free row of each bucket: upwards in the L pass, downwards in the S pass. */
  bucketPointers: Words;
  /** 1 to end with the last column in `entries`, 0 to end with the positions. */
  wantsColumn: int;
}

const BEFORE_IS_S = 1 << 31;
/** Every name is below this, which leaves a bit for a mark. */
export const NAME_LIMIT = 1 << 30;
const BLOCK = 1024;
const blockRows = /* @__PURE__ */ scratch(BLOCK);
const blockNames = /* @__PURE__ */ scratch(BLOCK);
const blockEntries = /* @__PURE__ */ scratch(BLOCK);

/**
 * Moves the `count` sorted LMS positions at the start of `entries` to the ends of their buckets, and leaves 0 behind.
 * `bucketPointers` must hold the number of them in each bucket, and `bounds` a bit where each starts.
 */
export function placeLms(induction: NameInduction, count: int, bounds: Ints, alphabetSize: int): void {
  const entries = induction.entries;
  const lmsCounts = induction.bucketPointers;
  for (let name = alphabetSize - 1, source = count, end = induction.length; source > 0; name--) {
    let target = end;
    end = previousBit(bounds, end - 1);
    for (let left = lmsCounts[name]; left > 0; left--) {
      const entry = entries[--source];
      entries[source] = 0;
      entries[--target] = entry;
    }
  }
}

/** Puts each factor of length 1, which is a start but no LMS position, in the next row of its bucket. */
export function placeLengthOneFactors(induction: NameInduction, lms: Ints): void {
  const bucketPointers = induction.bucketPointers;
  for (let w = 0; w * 32 < induction.length; w++) {
    for (let word = induction.starts[w] & ~lms[w]; word !== 0; word &= word - 1) {
      const position = w * 32 + lowestBit(word);
      if (position === induction.length) return;
      const name = induction.names[position];
      induction.entries[bucketPointers[name]] = induction.wantsColumn === 1 ? name : position;
      bucketPointers[name]++;
    }
  }
}

/** Raises each cycle's last name above all others, or lowers it again. The S pass then stops at the next cycle's start. */
export function flipCycleEnds(names: Words, length: int, starts: Ints): void {
  for (let end = 0; end < length; ) {
    end = nextBit(starts, end + 1);
    names[end - 1] ^= NAME_LIMIT;
  }
}

/** Induces L positions from the rows `from..to`, upwards. */
export function induceNamesL(induction: NameInduction, from: int, to: int): void {
  for (let span = BLOCK; from < to; ) {
    const reached = induceBlockL(induction, from, least(to, from + span));
    span = least(BLOCK, 2 * (reached - from));
    from = reached;
  }
}

/** Induces S positions from the rows `from..to`, downwards. */
export function induceNamesS(induction: NameInduction, from: int, to: int): void {
  for (let span = BLOCK; from < to; ) {
    const reached = induceBlockS(induction, to - least(span, to - from), to);
    span = least(BLOCK, 2 * (to - reached));
    to = reached;
  }
}

/** Returns the row that it got to. */
function induceBlockL(induction: NameInduction, from: int, to: int): int {
  const names = induction.names;
  const entries = induction.entries;
  const bucketPointers = induction.bucketPointers;
  const wantsColumn = induction.wantsColumn === 1;
  const rows = blockRows;
  const buckets = blockNames;
  const induced = blockEntries;
  let count = 0;
  for (let row = from; row < to; row++) {
    rows[count] = row;
    count += (0 - entries[row]) >>> 31;
  }
  for (let i = 0; i < count; i++) buckets[i] = names[entries[rows[i]] - 1];
  for (let i = 0; i < count; i++) {
    const position = entries[rows[i]] - 1;
    induced[i] = position | ((names[position - 1] - buckets[i]) & BEFORE_IS_S);
  }
  for (let i = 0; i < count && rows[i] < to; i++) {
    const target = bucketPointers[buckets[i]] | 0;
    bucketPointers[buckets[i]] = target + 1;
    if (wantsColumn) entries[rows[i]] = buckets[i];
    entries[target] = induced[i];
    if (target < to) to = target;
  }
  return to;
}

/** Returns the lowest row that it did. */
function induceBlockS(induction: NameInduction, from: int, to: int): int {
  const names = induction.names;
  const entries = induction.entries;
  const bucketPointers = induction.bucketPointers;
  const wantsColumn = induction.wantsColumn === 1;
  const rows = blockRows;
  const buckets = blockNames;
  const induced = blockEntries;
  let count = 0;
  for (let row = to - 1; row >= from; row--) {
    rows[count] = row;
    count += entries[row] >>> 31;
  }
  for (let i = 0; i < count; i++) buckets[i] = names[(entries[rows[i]] & ~BEFORE_IS_S) - 1];
  for (let i = 0; i < count; i++) {
    const position = (entries[rows[i]] & ~BEFORE_IS_S) - 1;
    const before = position === 0 ? NAME_LIMIT : names[position - 1];
    const isS = (before - buckets[i] - 1) >> 31;
    // An LMS row is not used again, so it gets its name now.
    const settled = !wantsColumn ? position : before < NAME_LIMIT ? before : lastOfCycle(induction, position);
    induced[i] = settled ^ ((settled ^ (position | BEFORE_IS_S)) & isS);
  }
  for (let i = 0; i < count && rows[i] >= from; i++) {
    const target = (bucketPointers[buckets[i]] - 1) | 0;
    bucketPointers[buckets[i]] = target;
    entries[rows[i]] = wantsColumn ? buckets[i] : entries[rows[i]] & ~BEFORE_IS_S;
    entries[target] = induced[i];
    if (target >= from) from = target + 1;
  }
  return from;
}

function lastOfCycle(induction: NameInduction, start: int): int {
  return induction.names[nextBit(induction.starts, start + 1) - 1] & ~NAME_LIMIT;
}
