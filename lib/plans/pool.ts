// How blocks are shared among a pool of workers, and what that costs. `estimate` and the worker agree here.

import type { Limits } from "../contract/protocol.ts";
import { BUFFERS_BYTES, decodeFrameMemory, encodeFrameMemory, WORKER_BYTES } from "./bounds.ts";

export type Direction = "compress" | "decompress";

/** Small blocks travel in batches of at least this many bytes, so that messages cost little. */
const LEAST_BATCH_BYTES = 1 << 18;

/** For each worker, how many batches may be under way or waiting for an earlier one to be written. */
export const BATCHES_PER_WORKER = 2;

/** The bytes in a batch: a whole number of blocks. */
export function batchSizeOf(blockSize: number): number {
  return blockSize * Math.ceil(LEAST_BATCH_BYTES / blockSize);
}

/** The most workers to use. Only a memory limit that was given overrules a number that was asked for. */
export function poolSize(direction: Direction, blockSize: number, limits: Limits): number {
  if (limits.areWorkersGiven && !limits.isMemoryGiven) return limits.workers;
  let workers = limits.workers;
  while (workers > 1 && memoryOf(direction, batchSizeOf(blockSize), workers) > limits.memoryBytes) workers--;
  return workers;
}

/** What it takes to code `size` bytes, with the workers that have a batch to code. */
export function poolMemory(direction: Direction, size: number, blockSize: number, limits: Limits): number {
  const batchSize = batchSizeOf(blockSize);
  const workers = Math.min(Math.ceil(size / batchSize), poolSize(direction, blockSize, limits));
  return memoryOf(direction, Math.min(size, batchSize), workers);
}

/** One worker codes its batches itself. More are its helpers, for whom batches wait, while it reads two more. */
function memoryOf(direction: Direction, batchSize: number, workers: number): number {
  const atWork = direction === "compress" ? encodeFrameMemory(batchSize) : decodeFrameMemory(batchSize);
  if (workers <= 1) return BUFFERS_BYTES + atWork + batchSize;
  return BUFFERS_BYTES + 2 * batchSize + workers * (WORKER_BYTES + atWork + BATCHES_PER_WORKER * batchSize);
}
