// The ranks of the four bases, laid out for speed and not for size: a backward step with any of them reads one
// cache line for each end of its range, where a wavelet tree takes two levels for one base in four.
//
// The table lies in a WebAssembly heap, beside room for the kernels that use it. That room holds nothing from one
// step of a query to the next, so all queries share it.

import type { Kernels } from "../../runtime/instance.ts";
import { countOnes } from "../../runtime/portable.ts";
import { Workspace } from "../../runtime/workspace.ts";
import type { Searchable } from "../common/searchable.ts";
import type { Steps } from "../common/steps.ts";
import { BASE_BLOCK_WORDS, baseBlockOf } from "./base-steps.kernel.ts";
import type { KmerTable } from "./kmer-table.ts";

/** The room for the kernels, in words. */
const ROOM_WORDS = 1 << 19;
const ROWS_PER_STEP = 1 << 18;

export interface BaseTable {
  readonly kernels: Kernels;
  /** For each 32 rows and each base: the row that a step from the first of them leads to, and a bit for each that ends in the base. */
  readonly ranks: Int32Array;
  /** A copy of the ranges of the k-mers. */
  readonly kmers: Int32Array;
  readonly room: Int32Array;
}

/** Hands out a table's room, from its start. */
export class Room {
  private free: Int32Array;

  constructor({ room }: BaseTable) {
    this.free = room;
  }

  words(count: number): Int32Array {
    const words = this.free.subarray(0, count);
    this.free = this.free.subarray(count);
    return words;
  }

  /** `count` is a multiple of 4. */
  bytes(count: number): Uint8Array {
    const { buffer, byteOffset, byteLength } = this.words(count / 4);
    return new Uint8Array(buffer, byteOffset, byteLength);
  }
}

export function* buildBaseTable(
  index: Searchable,
  { bases, ranges }: KmerTable,
): Steps<BaseTable | undefined> {
  const { length } = index;
  const marks = bases.map((base) => index.marksOf?.(base)).filter((some) => some !== undefined);
  if (marks.length === 0) return undefined;
  const words = ((length >>> 5) + 1) * BASE_BLOCK_WORDS;
  // The heap is never closed. Where there is none to be had, the same kernels run as JavaScript.
  const heap = new Workspace().openHeap(4 * (words + ranges.length + ROOM_WORDS) + 256);
  const [ranks, kmers, room] = [words, ranges.length, ROOM_WORDS].map((size) =>
    heap.allocate(Int32Array, size),
  );
  kmers.set(ranges);
  const firstRows = new index.Rows(8);
  index.backwardStep(firstRows, Uint16Array.from(bases), 4);
  const next = bases.map((_, digit) => firstRows[2 * digit]);
  const fill = (digit: number, from: number, to: number): void => {
    let target = next[digit];
    for (let row = from; row < to; row += 32) {
      const bits = marks[digit].take(Math.min(32, length - row));
      ranks[baseBlockOf(row) + 2 * digit] = target;
      ranks[baseBlockOf(row) + 2 * digit + 1] = bits;
      target += countOnes(bits);
    }
    next[digit] = target;
  };
  for (let from = 0; from <= length; from += ROWS_PER_STEP) {
    for (let digit = 0; digit < 4; digit++) fill(digit, from, Math.min(length + 1, from + ROWS_PER_STEP));
    yield ["indexing", 0, 1];
  }
  return { kernels: heap.kernels, ranks, kmers, room };
}
