// The ways to compress and decompress: how many workers code a batch of blocks each.

import { DEFAULT_BLOCK_SIZE, maxCompressedSize } from "../contract/compression.ts";
import type { Limits, Needs } from "../contract/protocol.ts";
import { BUFFERS_BYTES, peakBytesPerSymbol, WORKER_BYTES } from "./bounds.ts";
import type { Demand, Way, Ways } from "./planner.ts";

/** Small blocks travel in batches of at least this many bytes, so that messages cost little. */
export const LEAST_BATCH_BYTES = 1 << 18;

/** The model's tables for the largest alphabet, and the pair counts of the test for noise. */
const TABLE_BYTES = 2 ** 21;

/**
 * The most that `encodeFrame` holds at once: the block, the room for its frame, the sorter and its result.
 * A repeat's entry is smaller than what it saves the transform. The engine's tables of fixed size come on top.
 */
function encodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((3 + peakBytesPerSymbol.bbwt) * blockLength);
}

/** The most that `decodeFrame` holds at once: the payload and the inverse transform, whose result is the block. */
function decodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((1 + peakBytesPerSymbol.inverseBbwt) * blockLength);
}

export interface Coding {
  /** How many batches may be coded at once, and how many may be between the source and the sink. */
  workers: number;
  batches: number;
  /** Each batch's turn in the pool. */
  needs: Needs;
}

/** The bytes in a batch: a whole number of blocks. */
export function batchSizeOf(blockSize: number): number {
  return blockSize * Math.ceil(LEAST_BATCH_BYTES / blockSize);
}

/** The default is halved until one worker fits a limit that was given. */
export function blockSizeWithin(limits: Limits): number {
  let blockSize = DEFAULT_BLOCK_SIZE;
  while (limits.isMemoryGiven && aloneBytes(encodeFrameMemory, blockSize) > limits.memoryBytes)
    blockSize /= 2;
  return blockSize;
}

export function compressWays(demand: Demand): Ways<Coding> {
  const { letters, limits, blockSize = blockSizeWithin(limits) } = demand;
  return codingWays(encodeFrameMemory, demand, blockSize, maxCompressedSize(letters, blockSize));
}

export function decompressWays(demand: Demand): Ways<Coding> {
  return codingWays(decodeFrameMemory, demand, demand.blockSize ?? DEFAULT_BLOCK_SIZE, demand.letters);
}

type CoderMemory = (batchSize: number) => number;

/** One worker codes a batch while the next is gathered. */
function aloneBytes(coderMemory: CoderMemory, batchSize: number): number {
  return BUFFERS_BYTES + coderMemory(batchSize) + batchSize;
}

function codingWays(
  coderMemory: CoderMemory,
  { letters, limits }: Demand,
  blockSize: number,
  resultBytes: number,
): Ways<Coding> {
  const batchSize = Math.min(letters, batchSizeOf(blockSize));
  const each = WORKER_BYTES + coderMemory(batchSize);
  const whole: Way<Coding>[] = [];
  for (let workers = Math.min(limits.workers, Math.ceil(letters / batchSize) || 1); workers > 0; workers--) {
    // With a second batch each, no worker waits for a slower one before it.
    const batches = workers === 1 ? 1 : 2 * workers;
    const needs = {
      workers: 1,
      memoryBytes: Math.min(each, Math.floor(limits.memoryBytes / workers)),
      isBatch: true,
    };
    const together = BUFFERS_BYTES + workers * each + (batches + 2) * batchSize;
    const memoryBytes = workers === 1 ? aloneBytes(coderMemory, batchSize) : together;
    whole.push({ method: { workers, batches, needs }, memoryBytes });
    // Only a memory limit that was given overrules a number of workers that was asked for.
    if (limits.areWorkersGiven && !limits.isMemoryGiven) break;
  }
  return { whole, resultBytes, remark: `Memory follows blockSize, which is ${blockSize}.` };
}
