// How blocks are shared among a pool of workers, and what that costs. `estimate` and the worker agree here.

import { checkInteger } from "../contract/arguments.ts";
import { decodeFrameMemory, encodeFrameMemory } from "./frame-memory.ts";

export type Direction = "compress" | "decompress";

/** Small blocks travel in batches of at least this many bytes, so that messages cost little. */
const LEAST_BATCH_BYTES = 1 << 18;

/** For each worker, how many batches may be under way or waiting for an earlier one to be written. */
export const BATCHES_PER_WORKER = 2;

/** A worker itself, the engine's tables of fixed size, and garbage that is too small to release. */
const WORKER_BYTES = 64 * 2 ** 20;

/** Browsers limit a page's workers, and past the limit a new one never starts. */
const MAX_WORKERS = 64;

/** Only Chromium tells the device's memory. By default a pool takes at most a quarter of it. */
const USUAL_DEVICE_GIB = 8;
const DEVICE_SHARE = 1 / 4;

/** The bytes in a batch: a whole number of blocks. */
export function batchSizeOf(blockSize: number): number {
  return blockSize * Math.ceil(LEAST_BATCH_BYTES / blockSize);
}

/** The checked `workers` option. */
export function workersOf({ workers }: { workers?: number | undefined }): number | undefined {
  if (workers !== undefined) checkInteger(workers, "options.workers", 1);
  return workers;
}

/** The most memory that one worker of a pool adds, with the batches that wait on its account. */
export function memoryPerWorker(direction: Direction, batchSize: number): number {
  const atWork = direction === "compress" ? encodeFrameMemory(batchSize) : decodeFrameMemory(batchSize);
  return WORKER_BYTES + atWork + BATCHES_PER_WORKER * batchSize;
}

/** The most workers to use: as many as were asked for, or else as the cores and the memory allow. */
export function poolSize(direction: Direction, blockSize: number, asked: number | undefined): number {
  const device: { hardwareConcurrency?: number; deviceMemory?: number } = globalThis.navigator ?? {};
  const budget = (device.deviceMemory ?? USUAL_DEVICE_GIB) * 2 ** 30 * DEVICE_SHARE;
  const fitting = Math.floor(budget / memoryPerWorker(direction, batchSizeOf(blockSize)));
  return Math.min(asked ?? Math.max(1, Math.min(device.hardwareConcurrency ?? 1, fitting)), MAX_WORKERS);
}
