// How a transform in blocks divides its memory. docs/internals/blocks.md has the method.

import { type ParsePlan, planParsing } from "./parsing.ts";

/** The sizes that a transform in blocks works with. None of them changes its result. */
export interface BlockPlan {
  /** All the memory that it takes: one heap, which sorting and merging use in turn. */
  memoryBytes: number;
  /** The most bytes that can be sorted in one piece, whatever they are. */
  blockSize: number;
  /** The most memory for the rank table of a merge, and its crowd if it has one. */
  tableBytes: number;
  /** How many bytes of the text are read at once in a scan, and in a comparison of two places. */
  spanSize: number;
  pageSize: number;
  /** Without this, a repetitive text is sorted as any other. */
  parsing?: ParsePlan;
  /** Without this, a large table is read in no order, as a small one is. */
  crowd?: CrowdPlan;
}

/** How a text is ranked in a large table. */
export interface CrowdPlan {
  /** The memory that it takes beside the table. */
  bytes: number;
  /** In a smaller table, the order costs more than it saves. */
  leastTableBytes: number;
  spanSize: number;
  /** How many positions each chain counts, and how many it passes before those to find its rank, which are no more. */
  legLength: number;
  leadLength: number;
  /** Fewer chains are not worth a step through all symbols. */
  leastMembers: number;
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

export function tableRoomOf({ tableBytes, crowd }: BlockPlan): number {
  return tableBytes - (crowd?.bytes ?? 0);
}

/** The plan for `size` bytes within `memoryBytes`, unless that is too little. */
export function planBlocks(size: number, memoryBytes: number): BlockPlan | undefined {
  if (memoryBytes < LEAST_HEAP_BYTES || size > MAX_SIZE_PER_HEAP_BYTE * memoryBytes) return undefined;
  const heapBytes = Math.min(Math.floor(memoryBytes), MAX_HEAP_BYTES);
  const spanSize = MIB * Math.min(8, Math.ceil(heapBytes / 48 / MIB));
  // A span comes with three bitmaps.
  const free = heapBytes - 1.5 * spanSize - PAGE_COUNT * PAGE_SIZE;
  const crowd = planCrowd(heapBytes);
  return {
    memoryBytes: heapBytes,
    blockSize: Math.floor((free - SORT_FIXED_BYTES) / SORT_BYTES_PER_BYTE),
    tableBytes: free,
    spanSize,
    pageSize: PAGE_SIZE,
    parsing: planParsing(heapBytes),
    // Where few tables are that large, the crowd saves less time than its memory would.
    ...(free > 2 * crowd.leastTableBytes && { crowd }),
  };
}

/** A crowd must grow with its table, to have a few chains for each 32 KiB, whose pages are looked up together. */
function planCrowd(heapBytes: number): CrowdPlan {
  const spanSize = MIB * Math.round(heapBytes / 32 / MIB);
  // With a power of two, the chains' places in the text would share a few sets of the cache.
  const legLength = 496;
  return {
    // A span has up to seven bitmaps, a chain takes 64 bytes, and there is a second cache of pages.
    bytes: spanSize * (1 + 7 / 8 + 64 / legLength) + PAGE_COUNT * PAGE_SIZE,
    leastTableBytes: 450 * MIB,
    spanSize,
    legLength,
    leadLength: 32,
    leastMembers: 128,
  };
}
