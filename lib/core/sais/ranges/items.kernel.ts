/** An *item* stands for a rotation while its row is sought. It is four words, and is addressed by its first. */
import { bitAt, countOnesBelow } from "../../arrays/bits.kernel.ts";
import { type Bytes, copyQuad, type Ints, type int, type Words } from "../../runtime/portable.ts";

export const ITEM_WORDS = 4;
/** A key of 64 bits. Among the items of a group, a smaller key means a smaller rotation. */
export const KEY_LOW = 0;
export const KEY_HIGH = 1;
/** All that the rotation adds to the last column. Items that agree in this may stand in any order. */
export const BEFORE = 2;
/** Where the rotation goes on, after what its group is known to share. */
export const CURSOR = 3;

/** Set in the `BEFORE` of a marked item, over the number of its mark. No other item has the same, so it gets its exact row. */
const MARKED = 1 << 31;

/** The positions whose rows must be exact. */
export interface Marks {
  count: int;
  bits: Ints;
  /** For each word of `bits`, how many are set before it. */
  ranks: Words;
  /** By mark, the `BEFORE` that it took the place of. */
  befores: Words;
  /** A row and its mark, for each that is found so far, in the order of the rows. */
  found: Words;
  foundWords: int;
}

/** One pass over a text, which makes the items of some buckets. */
export interface Scatter {
  /** By bucket, its next free item. While `isCounting`, its size so far. */
  heads: Words;
  isCounting: int;
  firstBucket: int;
  endBucket: int;
  items: Words;
  /** Room for `SCAN_BATCH` + 1 items. */
  batch: Words;
  /** For each item of the batch, its bucket. */
  buckets: Words;
  marks: Marks;
  /** What a scan carries from call to call: its cycle, and the key at its position. */
  cycleStart: int;
  cycleEnd: int;
  key: Words;
}

/** A scan first lists which of this many positions it keeps, with no branch, and then makes their items. */
export const SCAN_BATCH = 512;

export function fillItem(items: Words, item: int, high: int, low: int, before: int, cursor: int): void {
  items[item + KEY_LOW] = low;
  items[item + KEY_HIGH] = high;
  items[item + BEFORE] = before;
  items[item + CURSOR] = cursor;
}

export function markOf(marks: Marks, position: int): int {
  return marks.ranks[position >>> 5] + countOnesBelow(marks.bits[position >>> 5], position);
}

/** Moves the batch's first `count` items to their buckets. The last loop does nothing but store, so that its misses overlap. */
export function placeBatch(scatter: Scatter, count: int): void {
  const batch = scatter.batch;
  const targets = scatter.buckets;
  const heads = scatter.heads;
  const items = scatter.items;
  if (scatter.marks.count > 0) for (let i = 0; i < count; i++) markItem(scatter.marks, batch, i * ITEM_WORDS);
  for (let i = 0; i < count; i++) {
    const bucket = targets[i];
    const target = heads[bucket];
    heads[bucket] = target + 1;
    targets[i] = target * ITEM_WORDS;
  }
  for (let i = 0; i < count; i++) copyQuad(batch, i * ITEM_WORDS, items, targets[i]);
}

function markItem(marks: Marks, items: Words, item: int): void {
  if (bitAt(marks.bits, items[item + CURSOR]) === 0) return;
  const mark = markOf(marks, items[item + CURSOR]);
  marks.befores[mark] = items[item + BEFORE];
  items[item + BEFORE] = MARKED | mark;
}

/** Notes the rows of the marked ones among the items `from..to`, the first of which has `row`, and unmarks them. */
export function findMarked(marks: Marks, items: Words, from: int, to: int, row: int): void {
  for (let i = from; i < to; i++) {
    const before = items[i * ITEM_WORDS + BEFORE] | 0;
    if (before >= 0) continue;
    items[i * ITEM_WORDS + BEFORE] = marks.befores[before & ~MARKED];
    marks.found[marks.foundWords] = row + i - from;
    marks.found[marks.foundWords + 1] = before & ~MARKED;
    marks.foundWords += 2;
  }
}

export function takeBefores(items: Words, from: int, to: int, befores: Words, row: int): void {
  for (let i = from; i < to; i++) befores[row++] = items[i * ITEM_WORDS + BEFORE];
}

export function takeBytesBefore(items: Words, from: int, to: int, bytes: Bytes, row: int): void {
  for (let i = from; i < to; i++) bytes[row++] = items[i * ITEM_WORDS + BEFORE];
}
