// A permutation that shifts each of a few intervals as a whole: the move structure of Nishimoto and Tabei
// ("Optimal-time queries on BWT-runs compressed indexes", ICALP 2021).
//
// Each interval knows the interval in which its image starts. So a walk that carries its interval along
// needs no search. The intervals are not balanced: where an image covers many, a directory finds the right one.

import { allocate } from "../../memory/allocate.ts";
import type { Rows, RowsType } from "./rows.ts";

// The cells of an interval.
export const START = 0;
export const IMAGE = 1;
/** Where the cells lie of the interval that holds the image's start. */
const NEXT = 2;
/** For whoever owns the table. */
export const PAYLOAD = 3;
export const CELLS = 4;

/** This many intervals are passed one by one, before the directory is asked. */
const MOST_SCANNED = 4;

/**
 * Finds a number among the cells that ascend from `first` to before `end`, one in each interval. It
 * cuts the numbers into as many equal buckets as there are intervals, and bisects within one.
 */
export class Directory {
  private readonly cells: Rows;
  private readonly scale: number;
  /** For each bucket, the first cell that lies in it or beyond. */
  private readonly firsts: Uint32Array;

  /** The numbers, and those asked for, are from 0 to `most`. */
  constructor(cells: Rows, first: number, end: number, most: number) {
    const buckets = (end - first) / CELLS;
    this.cells = cells;
    this.scale = buckets / (most + 1);
    this.firsts = allocate(Uint32Array, buckets + 2);
    let bucket = 0;
    for (let cell = first; cell < end; cell += CELLS) {
      for (const own = (cells[cell] * this.scale) | 0; bucket <= own; bucket++) this.firsts[bucket] = cell;
    }
    this.firsts.fill(end, bucket);
  }

  /** The last cell whose number is at most `value`, or else the one before `first`. */
  lastUpTo(value: number): number {
    const { cells, firsts } = this;
    const bucket = (value * this.scale) | 0;
    let cell = (firsts[bucket] | 0) - CELLS;
    for (let left = (firsts[bucket + 1] - firsts[bucket]) >>> 2; left > 0; left >>>= 1) {
      // No branch, since none could be predicted.
      const half = ((left + 1) >>> 1) << 2;
      cell += half & (0 - +(cells[cell + half] <= value));
    }
    return cell;
  }
}

/** An interval is known by where its cells lie: `CELLS` times its number. */
export class MoveTable {
  /** The cells of all intervals, and after them the table's length as one more start. */
  readonly cells: Rows;
  readonly starts: Directory;

  /** Room for `count` intervals. */
  static cellsFor(count: number, type: RowsType): Rows {
    return allocate(type, CELLS * (count + 1));
  }

  /** Takes cells whose `START` ascends from 0, and whose `IMAGE` keeps each interval within the table. */
  constructor(cells: Rows) {
    const end = cells.length - CELLS;
    this.cells = cells;
    this.starts = new Directory(cells, START, end, cells[end]);
    for (let at = 0; at < end; at += CELLS) cells[at + NEXT] = this.starts.lastUpTo(cells[at + IMAGE]);
  }

  /** Moves each of `count` values to its image, and its interval with it. `bounds` is scratch space. */
  step(values: Rows, intervals: Int32Array, bounds: Rows, count: number): void {
    const { cells } = this;
    // This loop has no branch, so its cache misses overlap.
    for (let lane = 0; lane < count; lane++) {
      const at = intervals[lane];
      const next = cells[at + NEXT] | 0;
      values[lane] += cells[at + IMAGE] - cells[at];
      intervals[lane] = next;
      bounds[lane] = cells[next + CELLS];
    }
    for (let lane = 0; lane < count; lane++) {
      if (bounds[lane] <= values[lane])
        intervals[lane] = this.holderOf(values[lane], intervals[lane] + CELLS);
    }
  }

  /** The image of one value whose interval is not known. */
  imageOf(value: number): number {
    const at = this.starts.lastUpTo(value);
    return this.cells[at + IMAGE] + (value - this.cells[at]);
  }

  /** The interval that holds `image`, which is the image of a value in the interval `at`. */
  intervalAfter(at: number, image: number): number {
    return this.holderOf(image, this.cells[at + NEXT] | 0);
  }

  /** The interval that holds `value`: `from`, or a later one. */
  private holderOf(value: number, from: number): number {
    const { cells } = this;
    for (let at = from; at < from + MOST_SCANNED * CELLS; at += CELLS)
      if (cells[at + CELLS] > value) return at;
    return this.starts.lastUpTo(value);
  }
}
