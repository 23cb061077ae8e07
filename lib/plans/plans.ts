// The ways to make a BBWT or its inverse within a call's limits. `estimate` tells the first; the worker
// goes on to the next when the runtime refuses memory or storage.

import { BbwtError } from "../contract/errors.ts";
import { checkLength, MAX_LENGTH } from "../contract/limits.ts";
import type { Limits } from "../contract/protocol.ts";
import { type BlockPlan, LEAST_HEAP_BYTES, MAX_HEAP_BYTES, planBlocks, planHelpedBlocks } from "./blocks.ts";
import {
  BUFFERS_BYTES,
  INVERSE_HELPER_BYTES_PER_SYMBOL,
  peakBytesPerSymbol,
  WORKER_BYTES,
} from "./bounds.ts";
import { MAX_SIZE_RATIO } from "./limits.ts";
import { planSweeps, type SweepPlan } from "./sweeps.ts";

const MIB = 2 ** 20;

/** The longest input of a transform that is not returned in memory. */
export const MAX_FILE_LENGTH = 64 * 2 ** 30;

/** Past these, one piece leaves WebAssembly, or needs an array of 2 GiB. */
export const MOST_IN_ONE_PIECE = { bbwt: 1536 * MIB, inverseBbwt: 680 * MIB };

/** Each worker of the inverse builds the whole mapping, so only the walk is shared, and more would gain little. */
const MOST_INVERSE_WORKERS = 4;
/** A helper saves more than it takes to start from about this size on. */
const BYTES_PER_INVERSE_HELPER = 10 * MIB;

/** One of the transforms, and where its result goes. */
export interface Task {
  readonly transform: "bbwt" | "inverseBbwt";
  readonly destination: "memory" | "store" | "stream";
}

export type Method =
  | { name: "whole"; workers: number }
  | { name: "blocks"; plan: BlockPlan; isHelped?: boolean }
  | { name: "sweeps"; plan: SweepPlan };

export interface Plan {
  readonly method: Method;
  /** All that `memoryLimit` covers. */
  readonly memoryBytes: number;
  /** The size of its scratch files. If that is 0, any that the method asks for are kept in memory. */
  readonly scratchBytes: number;
}

export function checkSize({ destination }: Task, size: number): void {
  if (destination === "memory") checkLength(size);
  if (size <= MAX_FILE_LENGTH) return;
  throw new BbwtError(
    "too-large",
    `The input has at least ${size} bytes, and the limit is 64 GiB. Split it into parts.`,
  );
}

/** The plans for `size` bytes, the best first. There is none only if a limit that was given is too low. */
export function* plansFor(task: Task, size: number, limits: Limits): Generator<Plan> {
  const { isMemoryGiven } = limits;
  const limit = isMemoryGiven ? limits.memoryBytes : Math.max(limits.memoryBytes, size / MAX_SIZE_RATIO);
  if (size > MAX_SIZE_RATIO * limit) return;
  const whole = wholePlan(task, size);
  const wholeFits = whole.memoryBytes <= limit;
  const isWholeBest = wholeFits && size <= MOST_IN_ONE_PIECE[task.transform];
  if (isWholeBest) {
    const workers =
      task.transform === "inverseBbwt" ? inverseWorkers(size, limit - whole.memoryBytes, limits) : 1;
    if (workers > 1) yield wholePlan(task, size, workers);
    yield whole;
  }

  const helped =
    !isWholeBest && task.transform === "bbwt" && limits.workers > 1
      ? helpedPlan(task, size, limit - BUFFERS_BYTES - MAX_HEAP_BYTES)
      : undefined;
  if (helped) yield helped;

  // Each plan takes half of the memory of the one before it.
  const most = Math.min(isWholeBest ? whole.memoryBytes / 2 : limit - BUFFERS_BYTES, MAX_HEAP_BYTES);
  for (let heapBytes = most; heapBytes >= LEAST_HEAP_BYTES; heapBytes /= 2) {
    const plan = boundedPlan(task, size, heapBytes);
    if (plan) yield plan;
  }
  // Where storage is missing or full, memory may stand in for it.
  const filesBytes = boundedPlan(task, size, most)?.scratchBytes ?? 0;
  const inMemory =
    filesBytes > 0 && boundedPlan(task, size, Math.min(most, limit - BUFFERS_BYTES - filesBytes));
  if (inMemory) yield { ...inMemory, memoryBytes: inMemory.memoryBytes + filesBytes, scratchBytes: 0 };

  if (!isWholeBest && size <= MAX_LENGTH && (wholeFits || !isMemoryGiven)) yield whole;
}

export function wholePlan({ transform }: Task, size: number, workers = 1): Plan {
  const memoryBytes =
    BUFFERS_BYTES + size * peakBytesPerSymbol[transform] + (workers - 1) * inverseHelperBytes(size);
  return { method: { name: "whole", workers }, memoryBytes, scratchBytes: 0 };
}

/** A helper of the inverse: a worker, its own mapping and tape, and a copy of an input that is in memory. */
function inverseHelperBytes(size: number): number {
  return WORKER_BYTES + size * INVERSE_HELPER_BYTES_PER_SYMBOL;
}

function inverseWorkers(size: number, spareBytes: number, limits: Limits): number {
  const helpers = Math.min(spareBytes / inverseHelperBytes(size), size / BYTES_PER_INVERSE_HELPER);
  return Math.min(limits.workers, MOST_INVERSE_WORKERS, 1 + Math.floor(helpers));
}

/** The least limit that has a plan with no scratch files. */
export function leastMemoryWithoutScratch(task: Task, size: number): number {
  const heapBytes = Math.max(size / MAX_SIZE_RATIO, LEAST_HEAP_BYTES);
  const filesBytes = boundedPlan(task, size, heapBytes)?.scratchBytes ?? Number.POSITIVE_INFINITY;
  return Math.min(wholePlan(task, size).memoryBytes, BUFFERS_BYTES + heapBytes + filesBytes);
}

/** Both methods work in place in their result, so a stream's passes through a scratch file. */
function boundedPlan({ transform, destination }: Task, size: number, heapBytes: number): Plan | undefined {
  if (heapBytes < LEAST_HEAP_BYTES) return undefined;
  const resultBytes = destination === "stream" ? size : 0;
  if (transform === "bbwt") {
    const plan = planBlocks(size, heapBytes);
    return (
      plan && {
        method: { name: "blocks", plan },
        memoryBytes: BUFFERS_BYTES + plan.memoryBytes,
        scratchBytes: resultBytes,
      }
    );
  }
  const plan = planSweeps(size, Math.floor(heapBytes));
  if (!plan) return undefined;
  const { tape, growth, marks } = plan.files;
  return {
    method: { name: "sweeps", plan },
    memoryBytes: BUFFERS_BYTES + plan.memoryBytes,
    scratchBytes: resultBytes + tape + growth + marks,
  };
}

function helpedPlan(task: Task, size: number, spareBytes: number): Plan | undefined {
  const alone = boundedPlan(task, size, MAX_HEAP_BYTES);
  const helped = planHelpedBlocks(size, spareBytes);
  if (!alone || !helped) return undefined;
  const method = { name: "blocks", plan: helped.plan, isHelped: true } as const;
  return { ...alone, method, memoryBytes: alone.memoryBytes + helped.helperBytes };
}
