// How a transform in blocks divides its memory. docs/blocks.md has the method.

/** The sizes that a transform in blocks works with. None of them changes its result. */
export interface BlockPlan {
  /** All the memory that it takes: one heap, which sorting and merging use in turn. */
  memoryBytes: number;
  /** The most bytes that are sorted in one piece. */
  blockSize: number;
  /** The most memory for the rank table of a merge. */
  tableBytes: number;
  /** How many bytes of the text are read at once in a scan, and in a comparison of two places. */
  spanSize: number;
  pageSize: number;
}

/** The most that size ÷ memory may be. Time per byte grows in proportion to it. */
export const MAX_SIZE_RATIO = 64;

/** How many pages of the text are kept. */
export const PAGE_COUNT = 8;

const MIB = 2 ** 20;
const MIN_MEMORY_BYTES = 16 * MIB;
/** No buffer may reach 2 GiB, and a heap is one buffer. */
const MAX_HEAP_BYTES = 2047 * MIB;
const PAGE_SIZE = MIB / 4;

/** What the sorter takes for each byte, on any content and with the escapes of a renamed block, and its fixed tables. */
const SORT_BYTES_PER_BYTE = 6.9;
const SORT_FIXED_BYTES = 3 * MIB;

/** The plan for `size` bytes within `memoryBytes`, unless that is too little. */
export function planBlocks(size: number, memoryBytes: number): BlockPlan | undefined {
  if (memoryBytes < MIN_MEMORY_BYTES || size > MAX_SIZE_RATIO * memoryBytes) return undefined;
  const heapBytes = Math.min(Math.floor(memoryBytes), MAX_HEAP_BYTES);
  const spanSize = MIB * Math.min(8, Math.ceil(heapBytes / 48 / MIB));
  // A span comes with three bitmaps.
  const free = heapBytes - 1.5 * spanSize - PAGE_COUNT * PAGE_SIZE;
  const blockSize = Math.floor((free - SORT_FIXED_BYTES) / SORT_BYTES_PER_BYTE);
  return { memoryBytes: heapBytes, blockSize, tableBytes: free, spanSize, pageSize: PAGE_SIZE };
}
