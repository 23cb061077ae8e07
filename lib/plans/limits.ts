// What a call may use. The client settles it once, and the worker and `estimate` plan by it.

import { checkInteger } from "../contract/arguments.ts";
import type { Limits } from "../contract/protocol.ts";
import type { LimitOptions } from "../contract/types.ts";
import type { Device } from "../platform/device.ts";

export const LEAST_MEMORY_LIMIT = 64 * 2 ** 20;

/** Browsers limit a page's workers, and past the limit a new one never starts. */
const MAX_WORKERS = 64;

/** A phone's system ends a tab that takes about twice this, whatever memory the phone has. */
const HANDHELD_MEMORY_LIMIT = 512 * 2 ** 20;
/** What a computer is taken to have where the browser does not tell. */
const ASSUMED_MEMORY = 4 * 2 ** 30;

/** The limits of a client that was given none: half of the memory, and all of the cores. */
export function defaultLimits({
  cores,
  sureCores,
  memoryBytes = ASSUMED_MEMORY,
  isHandheld,
}: Device): Limits {
  const half = Math.max(memoryBytes / 2, LEAST_MEMORY_LIMIT);
  return {
    memoryBytes: isHandheld ? Math.min(half, HANDHELD_MEMORY_LIMIT) : half,
    isMemoryGiven: false,
    workers: Math.min(cores, MAX_WORKERS),
    areWorkersGiven: false,
    sureCores,
  };
}

export function checkLimits({ memoryLimit, workers }: LimitOptions): void {
  if (memoryLimit !== undefined) checkInteger(memoryLimit, "options.memoryLimit", LEAST_MEMORY_LIMIT);
  if (workers !== undefined) checkInteger(workers, "options.workers", 1);
}

/** The checked options, within what `outer` was given, and with its figures where they are silent. */
export function limitsOf({ memoryLimit, workers }: LimitOptions, outer: Limits): Limits {
  checkLimits({ memoryLimit, workers });
  const within = (own: number | undefined, other: number, isBound: boolean): number =>
    own === undefined || (isBound && other < own) ? other : own;
  return {
    memoryBytes: within(memoryLimit, outer.memoryBytes, outer.isMemoryGiven),
    isMemoryGiven: outer.isMemoryGiven || memoryLimit !== undefined,
    workers: Math.min(within(workers, outer.workers, outer.areWorkersGiven), MAX_WORKERS),
    areWorkersGiven: outer.areWorkersGiven || workers !== undefined,
    sureCores: outer.sureCores,
  };
}
