/** The steps of bytes.ts. Each does a bounded share of one bucket, so that progress can be told. */

import { bitAt } from "../../arrays/bits.kernel.ts";
import {
  type Bytes,
  type Ints,
  imul,
  type int,
  least,
  scratch,
  type View,
  type Words,
} from "../../runtime/portable.ts";
import {
  advance,
  type BlockQueues,
  blockEnd,
  extend,
  isEmpty,
  isInOneBlock,
  readableEnd,
  recycle,
} from "./block-queues.kernel.ts";
import { KEEP_NOTHING, type Recorder, record } from "./recorder.kernel.ts";

export interface Induction {
  source: Bytes;
  sourceView: View;
  last: Bytes;
  queues: BlockQueues;
  recorder: Recorder;
  /** 1 if entries may be inline (see `inlineShortSubstrings`). */
  hasInline: int;
  /** In the S pass, one past the last unread symbol that the L pass left for the bucket's LMS rows. */
  leftEnd: int;
}

/** No S position holds this byte, so it stops the S pass. */
export const BYTE_GUARD = 255;
export const MAX_BLOCK_BITS = 10;
const ROWS_PER_CALL = 1 << 16;
const blockSymbols = /* @__PURE__ */ scratch(1 << MAX_BLOCK_BITS);
const blockSlots = /* @__PURE__ */ scratch(1 << MAX_BLOCK_BITS);

/**
 * Reading the symbol before an entry is a miss in the text. So, in a list of the LMS positions in text order,
 * this replaces each one that follows an LMS substring of up to three bytes with an *inline* entry: those
 * bytes, the last one lowest, below bytes of all ones. Its sign tells it from a position, a shift steps back,
 * and the ones stop the S pass as a guard does. Goes over the entries `from..to`, which must come before
 * those done so far.
 */
export function inlineShortSubstrings(
  text: View,
  entries: Words,
  nameStarts: Ints,
  from: int,
  to: int,
): void {
  for (let k = to - 1; k >= from && k >= 2; k--) {
    const position = entries[k] | 0;
    const length = position - entries[k - 1];
    const isInline = ((length - 4) >> 31) & (bitAt(nameStarts, k) - 1);
    entries[k] = position ^ ((position ^ (text.getInt32(position - 4) | (-1 << (length << 3)))) & isInline);
  }
}

/** Does some of a bucket's L rows, from `row` upwards. Returns the row that it got to. */
export function drainL(induction: Induction, symbol: int, row: int): int {
  const queues = induction.queues;
  for (const first = row; row - first < ROWS_PER_CALL && !isEmpty(queues, symbol); ) {
    const skipped = skipRuns(induction, symbol);
    if (skipped > 0) induction.last.fill(symbol, row, row + skipped);
    row += skipped;
    const from = queues.heads[symbol];
    const to = readableEnd(queues, symbol);
    record(induction.recorder, queues.pool, from, to, row, 1);
    stepL(induction, from, to, row);
    advance(queues, symbol, to);
    row += to - from;
  }
  return row;
}

/** Induces from a bucket's LMS positions `pool[from..end)`, and leaves the symbols before them from `row` on. */
export function drainLms(induction: Induction, from: int, end: int, row: int): void {
  const queues = induction.queues;
  while (from < end) {
    const full = blockEnd(queues, from);
    const to = least(end, full);
    stepL(induction, from, to, row);
    if (to === full) recycle(queues, from);
    row += to - from;
    from = to;
  }
}

/** Does some of a bucket's S rows, downwards from just below `row`. Returns the lowest row that it did. */
export function drainS(induction: Induction, symbol: int, row: int): int {
  const queues = induction.queues;
  for (const first = row; first - row < ROWS_PER_CALL && !isEmpty(queues, symbol); ) {
    const skipped = skipRuns(induction, symbol);
    if (skipped > 0) induction.last.fill(symbol, row - skipped, row);
    row -= skipped;
    const from = queues.heads[symbol];
    const to = readableEnd(queues, symbol);
    record(induction.recorder, queues.pool, from, to, row - 1, -1);
    stepS(induction, symbol, from, to, row);
    advance(queues, symbol, to);
    row -= to - from;
  }
  return row;
}

/**
 * Moves the entries `pool[from..to)` one symbol back, and lists those symbols. The misses are in a loop short
 * enough that they overlap.
 */
function stepBack(induction: Induction, from: int, to: int): void {
  const source = induction.source;
  const pool = induction.queues.pool;
  const befores = blockSymbols;
  if (induction.hasInline === 0) {
    for (let slot = from; slot < to; slot++) {
      const position = pool[slot];
      befores[slot - from] = position === 0 ? BYTE_GUARD : source[position - 1];
      pool[slot] = position - 1;
    }
    return;
  }
  const slots = blockSlots;
  let count = 0;
  for (let slot = from; slot < to; slot++) {
    const entry = pool[slot] === 0 ? -1 : pool[slot] | 0;
    const isInline = entry >> 31;
    befores[slot - from] = entry & 255;
    pool[slot] = (entry - 1) ^ (((entry - 1) ^ (entry >> 8)) & isInline);
    slots[count] = slot;
    count += 1 + isInline;
  }
  for (let i = 0; i < count; i++) befores[slots[i] - from] = source[pool[slots[i]]];
}

/** Writes the symbols before `pool[from..to)` from `row` on, and queues their positions. */
function stepL(induction: Induction, from: int, to: int, row: int): void {
  const last = induction.last;
  const queues = induction.queues;
  const pool = queues.pool;
  const tails = queues.tails;
  const offsetMask = (1 << queues.blockBits) - 1;
  const befores = blockSymbols;
  stepBack(induction, from, to);
  for (let i = 0; i < to - from; i++) {
    const before = befores[i];
    last[row + i] = before;
    const tail = tails[before];
    befores[i] = tail;
    tails[before] = ((tail + 1) & offsetMask) === 0 ? extend(queues, tail + 1) : tail + 1;
  }
  for (let i = 0; i < to - from; i++) pool[befores[i]] = pool[from + i];
}

/** Writes the symbols before `pool[from..to)` downwards from `row`, and queues the positions that are S. */
function stepS(induction: Induction, symbol: int, from: int, to: int, row: int): void {
  const last = induction.last;
  const queues = induction.queues;
  const pool = queues.pool;
  const tails = queues.tails;
  const offsetMask = (1 << queues.blockBits) - 1;
  const befores = blockSymbols;
  stepBack(induction, from, to);
  let left = induction.leftEnd;
  for (let slot = from; slot < to; slot++) {
    const before = befores[slot - from];
    const isLms = (symbol - before) >> 31;
    last[--row] = before ^ ((before ^ last[left - 1]) & isLms);
    left += isLms;
    // An LMS row writes to a free slot too, but does not claim it.
    const tail = tails[before];
    befores[slot - from] = tail;
    tails[before] = (((tail + 1) & offsetMask) | isLms) === 0 ? extend(queues, tail + 1) : tail + 1 + isLms;
  }
  for (let i = 0; i < to - from; i++) pool[befores[i]] = pool[from + i];
  induction.leftEnd = left;
}

/**
 * While a queue lies in one block and all its entries are inside runs of its symbol, they take turns and write only
 * that symbol. Steps over those rounds, and returns how many rows they fill.
 */
function skipRuns(induction: Induction, symbol: int): int {
  const queues = induction.queues;
  const pool = queues.pool;
  const from = queues.heads[symbol];
  const to = queues.tails[symbol];
  if (!isInOneBlock(queues, symbol) || induction.recorder.mode !== KEEP_NOTHING) return 0;
  let rounds = 0;
  // The limit grows only while every entry reaches it, so that no entry is scanned far in vain.
  for (let limit = 4; ; limit = least(2 * limit, ROWS_PER_CALL)) {
    let reach = limit;
    for (let slot = from; slot < to && reach > 0; slot++) {
      const isInline = induction.hasInline === 1 && (pool[slot] | 0) < 0;
      reach = isInline ? 0 : runBefore(induction.sourceView, pool[slot] - rounds, symbol, reach);
    }
    rounds += reach;
    if (reach < limit) break;
  }
  if (rounds > 0) for (let slot = from; slot < to; slot++) pool[slot] -= rounds;
  return rounds * (to - from);
}

/** How many bytes just before `position`, up to `limit`, are `symbol`. */
function runBefore(source: View, position: int, symbol: int, limit: int): int {
  const floor = position - least(position, limit);
  let at = position;
  for (const word = imul(symbol, 0x01010101); at - floor >= 4 && source.getInt32(at - 4, true) === word; )
    at -= 4;
  while (at > floor && source.getUint8(at - 1) === symbol) at--;
  return position - at;
}
