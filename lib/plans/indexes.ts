// The ways to build an index within a call's limits. The index itself is the result, which no limit covers.

import type { Limits } from "../contract/protocol.ts";
import { type BlockPlan, LEAST_HEAP_BYTES, MAX_HEAP_BYTES, planBlocks } from "./blocks.ts";
import {
  BUFFERS_BYTES,
  LEAST_RECORD_BYTES,
  peakBytesPerSymbol as peak,
  SAVED_INDEX_BYTES_PER_RECORD,
  SAVED_INDEX_BYTES_PER_SYMBOL,
  SEQUENCE_INDEX_BYTES_PER_RECORD,
  SEQUENCE_INDEX_BYTES_PER_SYMBOL,
  TEXT_INDEX_BYTES_PER_SYMBOL,
} from "./bounds.ts";
import { MAX_SIZE_RATIO } from "./limits.ts";

/** Past this, a sort that also finds the samples' rows may outgrow a WebAssembly memory. */
const MOST_IN_ONE_PIECE = 680 * 2 ** 20;

/** The tables of an index's file that do not grow with it. */
const FIXED_FILE_BYTES = 2 ** 16;

/** The one scratch file of an index in blocks. In turn it holds the column, the samples, and the index's file. */
export function indexScratchBytes(letters: number, records: number, nameBytes: number): number {
  const perRecord = SAVED_INDEX_BYTES_PER_SYMBOL + SAVED_INDEX_BYTES_PER_RECORD;
  return Math.ceil(
    FIXED_FILE_BYTES + letters * SAVED_INDEX_BYTES_PER_SYMBOL + records * perRecord + nameBytes,
  );
}

/** What is to be indexed. A text has no records. */
export interface IndexSize {
  letters: number;
  records: number;
  nameBytes: number;
  /** What the job holds in memory beside a plan in blocks. */
  heldBytes: number;
}

export interface IndexPlan {
  /** With none, the index is built in one piece. */
  readonly blocks?: BlockPlan;
  /** All that `memoryLimit` covers. */
  readonly memoryBytes: number;
  /** The size of the file that blocks work in, and that again unless it is kept in memory. */
  readonly fileBytes: number;
  readonly scratchBytes: number;
}

/** Sampling after the blocks takes a bit a row, the pieces of its walk, and tables of fixed size. */
const SAMPLING_BYTES_PER_ROW = 1 / 8 + 1 / 256 + 17 / 1024;
const SAMPLING_BYTES_PER_RECORD = 20;
const SAMPLING_FIXED_BYTES = 3 * 2 ** 20;

export function textSize(letters: number, heldLetters = 0): IndexSize {
  return { letters, records: 0, nameBytes: 0, heldBytes: BUFFERS_BYTES + heldLetters };
}

/** The plans, the best first. There is none only if a limit that was given is too low. */
export function* plansForIndex(
  size: IndexSize,
  { memoryBytes, isMemoryGiven }: Limits,
): Generator<IndexPlan> {
  const beside = bytesBesideBlocks(size);
  // The default limit only steers. It gives way to what must be in memory, and leaves the blocks half of itself.
  const limit = isMemoryGiven ? memoryBytes : Math.max(memoryBytes, beside + memoryBytes / 2);
  const whole = { memoryBytes: wholeBytes(size), fileBytes: 0, scratchBytes: 0 };
  const wholeFits = whole.memoryBytes <= limit;
  const isWholeBest = wholeFits && size.letters <= MOST_IN_ONE_PIECE;
  if (isWholeBest) yield whole;

  // Each plan takes half of the memory of the one before it. Then memory stands in for storage.
  const fileBytes = indexScratchBytes(size.letters, size.records, size.nameBytes);
  for (const scratchBytes of [fileBytes, 0]) {
    const held = beside + fileBytes - scratchBytes;
    const most = Math.min(isWholeBest ? whole.memoryBytes / 2 : limit, limit - held, MAX_HEAP_BYTES);
    for (let heapBytes = most; heapBytes >= LEAST_HEAP_BYTES; heapBytes /= 2) {
      const blocks = planBlocks(size.letters + size.records, heapBytes);
      if (blocks) yield { blocks, memoryBytes: held + blocks.memoryBytes, fileBytes, scratchBytes };
    }
  }
  if (!isWholeBest && (wholeFits || !isMemoryGiven)) yield whole;
}

/** The least limit that has a plan. */
export function leastForIndex(size: IndexSize, hasScratch: boolean): number {
  const { letters, records, nameBytes } = size;
  const heapBytes = Math.max(LEAST_HEAP_BYTES, (letters + records) / MAX_SIZE_RATIO);
  const fileBytes = hasScratch ? 0 : indexScratchBytes(letters, records, nameBytes);
  return Math.min(wholeBytes(size), bytesBesideBlocks(size) + heapBytes + fileBytes);
}

function wholeBytes({ letters, records, nameBytes }: IndexSize): number {
  const beyondResult = (perSymbol: number): number => perSymbol - SAVED_INDEX_BYTES_PER_SYMBOL;
  if (records === 0)
    return BUFFERS_BYTES + letters * beyondResult(peak.bbwt + 1 + TEXT_INDEX_BYTES_PER_SYMBOL);
  const symbols = Math.max(letters + nameBytes, LEAST_RECORD_BYTES * records);
  const perSymbol = beyondResult(peak.ebwt + SEQUENCE_INDEX_BYTES_PER_SYMBOL);
  return BUFFERS_BYTES + symbols * perSymbol + records * SEQUENCE_INDEX_BYTES_PER_RECORD;
}

function bytesBesideBlocks({ letters, records, heldBytes }: IndexSize): number {
  const sampling = (letters + records) * SAMPLING_BYTES_PER_ROW + records * SAMPLING_BYTES_PER_RECORD;
  return heldBytes + SAMPLING_FIXED_BYTES + sampling;
}
