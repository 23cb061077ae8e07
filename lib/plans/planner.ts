// From the ways to do an operation to the plans within a call's limits. `estimate` tells the first plan,
// and the worker goes on to the next when the runtime refuses memory or storage.

import { BbwtError } from "../contract/errors.ts";
import type { Destination, Limits } from "../contract/protocol.ts";
import { LEAST_HEAP_BYTES, MAX_HEAP_BYTES } from "./blocks.ts";
import { LEAST_MEMORY_LIMIT } from "./limits.ts";

const MIB = 2 ** 20;

/** The most that size ÷ `memoryLimit` may be. Time per byte grows in proportion to it. */
const MAX_SIZE_RATIO = 50;

/** Some of a collection's records. A text has letters and no records. */
export interface Extent {
  letters: number;
  records: number;
}

/** What an operation is planned by. `letters` and `records` are those that did not come as eBWT files. */
export interface Demand extends Extent {
  nameBytes: number;
  /** The eBWT files, which are in memory. */
  stored: Extent[];
  /** The bytes of streams that were gathered in memory. */
  gathered: number;
  blockSize?: number | undefined;
  destination: Destination;
  limits: Limits;
}

/** What a job knows of its input. */
export type Size = Omit<Demand, "destination" | "limits">;

/** One way to do an operation. */
export interface Way<Method> {
  method: Method;
  /** All that `memoryLimit` covers. */
  memoryBytes: number;
  /** The WebAssembly memory within that, if the way is not worth trying without one. */
  heapBytes?: number | undefined;
}

/** Every way to do an operation on one input. */
export interface Ways<Method> {
  /** The ways in one piece, from the fastest to the smallest. */
  whole: Way<Method>[];
  /** Whether one piece is so large that it is the last resort. */
  isWholeSlow?: boolean;
  /** The way for an input that is larger than memory, in a heap of any size that it accepts. */
  external?: {
    size: number;
    besideBytes: number;
    fileBytes: number;
    inHeap(heapBytes: number): Way<Method> | undefined;
  };
  /** The size of the result, wherever it goes. */
  resultBytes: number;
  /** The files that each way needs. */
  fileBytes?: number;
  /** What else than the input's size the memory follows, for a refusal. */
  remark?: string;
}

export type Planner<Method> = (demand: Demand) => Ways<Method>;

export interface Plan<Method> extends Way<Method> {
  isExternal: boolean;
  /** The size of its scratch files. If that is 0, any that the method asks for are kept in memory. */
  scratchBytes: number;
}

/** The plans, the best first. There is none only if a limit that was given is too low. */
export function plansOf<Method>(ways: Ways<Method>, limits: Limits, hasScratch = true): Plan<Method>[] {
  const { external, fileBytes = 0 } = ways;
  const limit = limits.isMemoryGiven ? limits.memoryBytes : steeringLimit(ways, limits.memoryBytes);
  /** Those of a way's `files` that are no scratch files are in memory. */
  const planOf = (
    way: Way<Method>,
    files: number,
    scratchBytes: number,
    isExternal = false,
  ): Plan<Method> => {
    const { method, heapBytes } = way;
    return {
      method,
      heapBytes,
      memoryBytes: way.memoryBytes + files - scratchBytes,
      scratchBytes,
      isExternal,
    };
  };
  const scratchSizes = (files: number): number[] => (hasScratch && files > 0 ? [files, 0] : [0]);

  // In one piece, memory is better than a file while it fits.
  const whole = ways.whole.flatMap((way) =>
    scratchSizes(fileBytes)
      .reverse()
      .map((scratchBytes) => planOf(way, fileBytes, scratchBytes)),
  );
  const fitting = whole.filter(({ memoryBytes }) => memoryBytes <= limit);
  const plans = ways.isWholeSlow ? [] : [...fitting];

  if (external && external.size <= MAX_SIZE_RATIO * limit) {
    const files = fileBytes + external.fileBytes;
    const most = Math.min((plans.at(-1)?.memoryBytes ?? Infinity) / 2, MAX_HEAP_BYTES);
    // Each plan takes half of the memory of the one before it. Then memory stands in for storage.
    for (const scratchBytes of scratchSizes(files)) {
      const free = limit - external.besideBytes - (files - scratchBytes);
      for (let heapBytes = Math.min(most, free); heapBytes >= LEAST_HEAP_BYTES; heapBytes /= 2) {
        const way = external.inHeap(Math.floor(heapBytes));
        if (!way) continue;
        const { method, memoryBytes, heapBytes: ownHeap = memoryBytes } = way;
        const withBeside = { method, memoryBytes: external.besideBytes + memoryBytes, heapBytes: ownHeap };
        plans.push(planOf(withBeside, files, scratchBytes, true));
      }
    }
  }
  const lastResorts = limits.isMemoryGiven ? fitting : whole.slice(-scratchSizes(fileBytes).length);
  return [...plans, ...lastResorts.filter((plan) => !plans.includes(plan))];
}

/** The default limit gives way to what must be in memory, and leaves an external way half of itself. */
function steeringLimit({ external }: Ways<unknown>, limit: number): number {
  if (!external) return limit;
  return Math.max(limit, external.besideBytes + Math.max(limit / 2, external.size / MAX_SIZE_RATIO));
}

/** The least limit that has a plan, in whole mebibytes. It is found by asking for the plans, so it is never untrue. */
export function neededMemory(planner: Planner<unknown>, demand: Demand, hasScratch = true): number {
  const hasPlan = (mebibytes: number): boolean => {
    const limits = { ...demand.limits, memoryBytes: mebibytes * MIB, isMemoryGiven: true };
    return plansOf(planner({ ...demand, limits }), limits, hasScratch).length > 0;
  };
  let [refused, enough] = [LEAST_MEMORY_LIMIT / MIB - 1, 2 ** 32];
  while (enough - refused > 1) {
    const middle = Math.floor((refused + enough) / 2);
    if (hasPlan(middle)) enough = middle;
    else refused = middle;
  }
  return enough * MIB;
}

/** The error of a call with no plan left. Of a stream that `isUnfinished`, nobody knows yet what would do. */
export function refusalOf(
  planner: Planner<unknown>,
  demand: Demand,
  { hasScratch = true, isUnfinished = false } = {},
): BbwtError {
  const needed = neededMemory(planner, demand, hasScratch);
  const isScratchCause = needed > neededMemory(planner, demand);
  const [amount, given] = [needed, demand.limits.memoryBytes].map(
    (bytes) => `${Math.floor(bytes / MIB)} MiB`,
  );
  const advice = !demand.limits.isMemoryGiven
    ? `This call needs ${amount} of memory, and could not get it. Close other tabs or use a smaller input.`
    : isUnfinished
      ? `The stream is too long for a memoryLimit of ${given}. Raise it: estimate tells what the whole stream needs.`
      : `This call needs a memoryLimit of ${amount}, and has ${given}. Raise it, or use a smaller input.`;
  const words = [
    isScratchCause && "There is no file storage for scratch files.",
    planner(demand).remark,
    advice,
  ];
  return new BbwtError("out-of-memory", words.filter(Boolean).join(" "), {
    reason: isScratchCause ? "no-scratch" : undefined,
    neededMemory: isUnfinished ? undefined : needed,
  });
}

/** A text of `letters` bytes. */
export function textOf(letters: number): Size {
  return { letters, records: 0, nameBytes: 0, stored: [], gathered: 0 };
}

export function totalOf(extents: Extent[]): Extent {
  const sum = (key: keyof Extent): number => extents.reduce((total, extent) => total + extent[key], 0);
  return { letters: sum("letters"), records: sum("records") };
}
