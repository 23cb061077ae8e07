// How blocks are shared among a pool of workers, and what that costs. `estimate` and the worker agree here.

import type { Limits } from "../contract/protocol.ts";
import { decodeFrameMemory, encodeFrameMemory } from "./bounds.ts";

export type Direction = "compress" | "decompress";

/** Small blocks travel in batches of at least this many bytes, so that messages cost little. */
const LEAST_BATCH_BYTES = 1 << 18;

/** For each worker, how many batches may be under way or waiting for an earlier one to be written. */
export const BATCHES_PER_WORKER = 2;

/** A worker itself, the engine's tables of fixed size, and garbage that is too small to release. */
const WORKER_BYTES = 64 * 2 ** 20;

/** The bytes in a batch: a whole number of blocks. */
export function batchSizeOf(blockSize: number): number {
  return blockSize * Math.ceil(LEAST_BATCH_BYTES / blockSize);
}

/** The most memory that one worker of a pool adds, with the batches that wait on its account. */
export function memoryPerWorker(direction: Direction, batchSize: number): number {
  const atWork = direction === "compress" ? encodeFrameMemory(batchSize) : decodeFrameMemory(batchSize);
  return WORKER_BYTES + atWork + BATCHES_PER_WORKER * batchSize;
}

/** The most workers to use. Only a memory limit that was given overrules a number that was asked for. */
export function poolSize(direction: Direction, blockSize: number, limits: Limits): number {
  if (limits.areWorkersGiven && !limits.isMemoryGiven) return limits.workers;
  const batchSize = batchSizeOf(blockSize);
  const fitting = Math.floor((limits.memoryBytes - 2 * batchSize) / memoryPerWorker(direction, batchSize));
  return Math.max(1, Math.min(limits.workers, fitting));
}

/** The workers that have a batch to code, and two batches that are being read. */
export function poolMemory(direction: Direction, size: number, blockSize: number, limits: Limits): number {
  const batchSize = Math.min(size, batchSizeOf(blockSize));
  const workers = Math.min(Math.ceil(size / batchSizeOf(blockSize)), poolSize(direction, blockSize, limits));
  return workers * memoryPerWorker(direction, batchSize) + 2 * batchSize;
}
