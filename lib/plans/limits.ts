// What a call may use. The client settles it once, and the worker and `estimate` plan by it.

import { checkInteger } from "../contract/arguments.ts";
import { BbwtError } from "../contract/errors.ts";
import type { Limits } from "../contract/protocol.ts";
import type { LimitOptions } from "../contract/types.ts";
import type { Device } from "../platform/device.ts";

const LEAST_MEMORY_LIMIT = 64 * 2 ** 20;

/** The most that size ÷ `memoryLimit` may be. Time per byte grows in proportion to it. */
export const MAX_SIZE_RATIO = 50;

/** Browsers limit a page's workers, and past the limit a new one never starts. */
const MAX_WORKERS = 64;

/** The limits where the browser does not tell the memory. */
const HANDHELD_MEMORY_LIMIT = 512 * 2 ** 20;
const DESKTOP_MEMORY_LIMIT = 2 * 2 ** 30;

/** The limits of a client that was given none: half of the memory, and all of the cores. */
export function defaultLimits({ cores, memoryBytes, isHandheld }: Device): Limits {
  const guess = isHandheld ? HANDHELD_MEMORY_LIMIT : DESKTOP_MEMORY_LIMIT;
  return {
    memoryBytes: memoryBytes ? Math.max(memoryBytes / 2, LEAST_MEMORY_LIMIT) : guess,
    isMemoryGiven: false,
    workers: Math.min(cores, MAX_WORKERS),
    areWorkersGiven: false,
  };
}

export function checkLimits({ memoryLimit, workers }: LimitOptions): void {
  if (memoryLimit !== undefined) checkInteger(memoryLimit, "options.memoryLimit", LEAST_MEMORY_LIMIT);
  if (workers !== undefined) checkInteger(workers, "options.workers", 1);
}

/** `defaults`, with what the checked options say in their place. */
export function limitsOf({ memoryLimit, workers }: LimitOptions, defaults: Limits): Limits {
  checkLimits({ memoryLimit, workers });
  const limits = { ...defaults };
  if (memoryLimit !== undefined) {
    limits.memoryBytes = memoryLimit;
    limits.isMemoryGiven = true;
  }
  if (workers !== undefined) {
    limits.workers = Math.min(workers, MAX_WORKERS);
    limits.areWorkersGiven = true;
  }
  return limits;
}

/** Refuses work that needs more than a limit that was given. The default refuses nothing. */
export function checkMemory(neededBytes: number, limits: Limits, remark?: string): void {
  if (limits.isMemoryGiven && neededBytes > limits.memoryBytes)
    throw needsMemory(neededBytes, limits, remark);
}

export const NO_SCRATCH = "There is no file storage for scratch files.";

export function needsMemory(neededBytes: number, limits: Limits, remark?: string): BbwtError {
  const needed = `${Math.ceil(neededBytes / 2 ** 20)} MiB`;
  const given = `${Math.floor(limits.memoryBytes / 2 ** 20)} MiB`;
  const message = limits.isMemoryGiven
    ? `This call needs a memoryLimit of ${needed} or more, and has ${given}. Raise it, or use a smaller input.`
    : `This call needs ${needed} of memory or more, and could not get it. Close other tabs or use a smaller input.`;
  return new BbwtError("out-of-memory", remark ? `${remark} ${message}` : message);
}
