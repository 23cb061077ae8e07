/** Sorts one range of the rows of some cycles, in as many passes as memory requires. */
import {
  type Bits,
  countBits,
  countBitsBefore,
  createBits,
  forEachSetWord,
  setBit,
} from "../../arrays/bits.ts";
import { sum } from "../../arrays/counting.ts";
import { OverBudget } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { MATCH_STRIDE, MATCH_WORDS, type PackedCycles, STRIDE_BITS } from "./compare.kernel.ts";
import { ITEM_WORDS, type Marks, SCAN_BATCH, type Scatter } from "./items.kernel.ts";
import { type ItemSorter, MOST_DIGIT_BITS } from "./radix.kernel.ts";

/** The `index`-th of `count` ranges of rows, which are about equally long. */
export interface RowRange {
  index: number;
  count: number;
}

/** The number of rows in each bucket, or zeros if a scan has to count them. */
export interface Buckets {
  sizes: Uint32Array;
  isCounted: boolean;
}

/** Cycles, and how their rotations become items and their items a column. */
export interface ItemSource<T> {
  text: PackedCycles;
  length: number;
  /** They are consumed. */
  buckets: Buckets;
  marks: Marks;
  /** The share of the first range that its worker is spared, for work of its own. */
  relief?: number;
  /** What its worker is sent meanwhile, which the items must leave room for. */
  reservedBytes?: number;
  /** One pass over all of the text. */
  scan(scatter: Scatter, workspace: Workspace): void;
  /** `sizes` are those of all buckets. */
  createColumn(rows: number, sizes: Uint32Array): T;
  take(items: Uint32Array, from: number, to: number, column: T, row: number): void;
}

/** Every pass scans the whole text, and every item is fresh memory to touch. This many passes for all rows cost least. */
const BEST_PASSES = 4;
/** With more, the paper's sorter is faster. */
const MOST_PASSES = 10;
/** An array in the heap ends at 2 GiB. */
const MOST_ITEMS = 2 ** 26;
/** Buckets are sorted this many rows at a time: enough ties for their misses to overlap, and few enough to stay cached. */
const BATCH_ROWS = 1 << 12;
/** The budget grows with the rows that are done, and starts as if this share of them were. */
const HEAD_START = 1 / 4;
/** Most ties of bytes end this soon. */
const BYTE_ROUNDS = 2;
/** The first range is shorter by this share, since its worker also lays out the column. */
export const FIRST_RELIEF = 0.12;
const COUNTED = 0.06;
const SCATTER_SHARE = 0.3;

/** Marks for the set `bits`, which are borrowed. */
export function createMarks(bits: Bits | undefined, workspace: Workspace): Marks {
  bits ??= new Int32Array(0);
  const count = countBits(bits, workspace);
  return {
    count,
    bits,
    ranks: countBitsBefore(bits, workspace),
    befores: workspace.allocate(Uint32Array, count),
    found: workspace.allocate(Uint32Array, 2 * count),
    foundWords: 0,
  };
}

/** What is before each rotation of a range, in order. Throws `OverBudget` if that takes too much work or memory. */
export function sortItems<T>(source: ItemSource<T>, range: RowRange, workspace: Workspace): T {
  const { kernels, tuning } = workspace;
  const { sizes, isCounted } = source.buckets;
  const scatter: Scatter = {
    heads: sizes,
    isCounting: 1,
    firstBucket: 0,
    endBucket: sizes.length,
    items: new Uint32Array(0),
    batch: workspace.allocate(Uint32Array, (SCAN_BATCH + 1) * ITEM_WORDS),
    buckets: workspace.allocate(Uint32Array, SCAN_BATCH + 1),
    marks: source.marks,
    cycleStart: 0,
    cycleEnd: 0,
    key: workspace.allocate(Uint32Array, 2),
  };
  if (!isCounted) source.scan({ ...scatter }, workspace.stage(0, COUNTED));
  const relief = Math.min(1, source.relief ?? FIRST_RELIEF);
  const [first, end] = cutEvenly(sizes, 0, sizes.length, range.count, relief).slice(range.index);
  const rowsIn = (from: number, to: number): number => sum(sizes.subarray(from, to));
  const rows = rowsIn(first, end);
  const column = source.createColumn(rows, sizes);
  const heads = workspace.allocate(Uint32Array, sizes.length);
  const sorter = createSorter(source, Math.max(0, ...sizes.subarray(first, end)), workspace);

  let cuts: number[];
  let capacity: number;
  const spareBytes = (workspace.budget.spareBytes ?? Number.POSITIVE_INFINITY) - (source.reservedBytes ?? 0);
  const room = Math.min(MOST_ITEMS, spareBytes / (4 * ITEM_WORDS));
  for (let passes = Math.ceil(BEST_PASSES / range.count); ; passes++) {
    if (passes > MOST_PASSES) throw new OverBudget();
    cuts = cutEvenly(sizes, first, end, passes);
    capacity = Math.max(...cuts.slice(1).map((cut, pass) => rowsIn(cuts[pass], cut)));
    if (capacity <= room) break;
  }
  const items = workspace.allocate(Uint32Array, capacity * ITEM_WORDS);
  sorter.items = items;

  const { comparer } = sorter;
  const progress = (done: number): number => COUNTED + ((1 - COUNTED) * done) / rows;
  for (let pass = 1, row = 0, spent = 0; row < rows; pass++) {
    const [firstBucket, endBucket] = cuts.slice(pass - 1);
    const passRows = rowsIn(firstBucket, endBucket);
    if (passRows === 0) continue;
    const stage = workspace.stage(progress(row), progress(row + passRows));
    heads.set(sizes);
    kernels.sizesToStarts(heads, firstBucket, endBucket, 0);
    source.scan(
      { ...scatter, isCounting: 0, heads, firstBucket, endBucket, items },
      stage.stage(0, SCATTER_SHARE),
    );
    for (let from = firstBucket, item = 0; item < passRows; ) {
      let to = from + 1;
      while (to < endBucket && heads[to - 1] - item < BATCH_ROWS) to++;
      const next = heads[to - 1];
      const budget = Math.min(
        2 ** 30,
        Math.floor(tuning.tieBudget * (row + next - item + HEAD_START * rows)) - spent,
      );
      comparer.budget = budget;
      kernels.sortBuckets(sorter, sizes, from, to, item);
      if (comparer.budget < 0) throw new OverBudget();
      spent += budget - comparer.budget;
      if (source.marks.count > 0) kernels.findMarked(source.marks, items, item, next, row);
      source.take(items, item, next, column, row);
      row += next - item;
      [from, item] = [to, next];
      stage.stage(SCATTER_SHARE, 1).report("sorting", item, passRows);
    }
  }
  workspace.release(
    sizes,
    heads,
    scatter.batch,
    scatter.buckets,
    scatter.key,
    items,
    comparer.matches,
    comparer.nearStarts,
  );
  workspace.release(sorter.spare, sorter.digitHeads, sorter.open, sorter.ties);
  return column;
}

/** The `count` + 1 bounds that cut the buckets `first..end` into ranges of about equally many rows, the first shorter by `relief` of one. */
function cutEvenly(sizes: Uint32Array, first: number, end: number, count: number, relief = 0): number[] {
  const rows = sum(sizes.subarray(first, end));
  const cuts = [first];
  for (let bucket = first, before = 0; cuts.length < count; ) {
    if (bucket < end && before + sizes[bucket] / 2 < (rows * (cuts.length - relief)) / (count - relief))
      before += sizes[bucket++];
    else cuts.push(bucket);
  }
  return [...cuts, end];
}

function createSorter(
  { text, length }: ItemSource<unknown>,
  largest: number,
  workspace: Workspace,
): ItemSorter {
  const matchBits = Math.max(1, 33 - Math.clz32(length / MATCH_STRIDE));
  const nearStarts = createBits(length >>> STRIDE_BITS, workspace);
  forEachSetWord(text.starts, workspace, (word) => {
    const stride = word >>> (STRIDE_BITS - 5);
    setBit(nearStarts, stride);
    setBit(nearStarts, Math.max(0, stride - 1));
  });
  // `distribute` writes one group more than it lists.
  const listWords = BATCH_ROWS + largest + 2;
  return {
    items: new Uint32Array(0),
    spare: workspace.allocate(Uint32Array, largest * ITEM_WORDS),
    digitHeads: workspace.allocate(Uint32Array, 1 << MOST_DIGIT_BITS),
    open: workspace.allocate(Uint32Array, listWords),
    openWords: 0,
    ties: workspace.allocate(Uint32Array, listWords),
    tieWords: 0,
    tiedWords: 0,
    round: 0,
    length,
    byteRounds: text.width === 1 ? BYTE_ROUNDS : 0,
    comparer: {
      text,
      nearStarts,
      matches: workspace.allocate(Uint32Array, MATCH_WORDS << matchBits),
      matchBits,
      budget: 0,
      common: 0,
      straight: 0,
      cursor: 0,
    },
  };
}
