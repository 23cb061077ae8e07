// How a transform in blocks divides its memory. docs/internals/blocks.md has the method.

import { type ParsePlan, planParsing } from "./parsing.ts";

/** The sizes that a transform in blocks works with. None of them changes its result. */
export interface BlockPlan {
  /** All the memory that it takes: one heap, which sorting and merging use in turn. */
  memoryBytes: number;
  /** The most bytes that can be sorted in one piece, whatever they are. */
  blockSize: number;
  /** The most memory for the rank table of a merge. */
  tableBytes: number;
  /** How many bytes of the text are read at once in a scan, and in a comparison of two places. */
  spanSize: number;
  pageSize: number;
  /** Without this, a repetitive text is sorted as any other. */
  parsing?: ParsePlan;
}

/** How many pages of the text are kept. */
export const PAGE_COUNT = 8;

const MIB = 2 ** 20;
export const LEAST_HEAP_BYTES = 16 * MIB;
/** No buffer may reach 2 GiB, and a heap is one buffer. */
export const MAX_HEAP_BYTES = 2047 * MIB;
/** Above the public limit on size ÷ `memoryLimit`, since a heap is only a part of that limit. */
const MAX_SIZE_PER_HEAP_BYTE = 64;
const PAGE_SIZE = MIB / 4;

/** What the sorter takes for each byte, on any content and with the escapes of a renamed block, and its fixed tables. */
const SORT_BYTES_PER_BYTE = 6.9;
const SORT_FIXED_BYTES = 3 * MIB;

/** The plan for `size` bytes within `memoryBytes`, unless that is too little. */
export function planBlocks(size: number, memoryBytes: number): BlockPlan | undefined {
  if (memoryBytes < LEAST_HEAP_BYTES || size > MAX_SIZE_PER_HEAP_BYTE * memoryBytes) return undefined;
  const heapBytes = Math.min(Math.floor(memoryBytes), MAX_HEAP_BYTES);
  const spanSize = MIB * Math.min(8, Math.ceil(heapBytes / 48 / MIB));
  // A span comes with three bitmaps.
  const free = heapBytes - 1.5 * spanSize - PAGE_COUNT * PAGE_SIZE;
  return {
    memoryBytes: heapBytes,
    blockSize: Math.floor((free - SORT_FIXED_BYTES) / SORT_BYTES_PER_BYTE),
    tableBytes: free,
    spanSize,
    pageSize: PAGE_SIZE,
    parsing: planParsing(heapBytes),
  };
}
