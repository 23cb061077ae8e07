// The ways to make a BBWT and its inverse.

import { MAX_LENGTH } from "../contract/limits.ts";
import type { Limits } from "../contract/protocol.ts";
import { type BlockPlan, MAX_HEAP_BYTES, planBlocks } from "./blocks.ts";
import {
  BUFFERS_BYTES,
  INVERSE_HELPER_BYTES_PER_SYMBOL,
  peakBytesPerSymbol,
  SORT_HELPER_BYTES_PER_SYMBOL,
  WORKER_BYTES,
} from "./bounds.ts";
import type { Demand, Way, Ways } from "./planner.ts";
import { planSweeps, type SweepPlan } from "./sweeps.ts";

const MIB = 2 ** 20;

/** Past these, one piece leaves WebAssembly, or needs an array of 2 GiB. */
export const MOST_IN_ONE_PIECE = { bbwt: 1536 * MIB, inverseBbwt: 680 * MIB };

/** Each worker of a sort scans the whole text, so more would gain little. */
const MOST_SORT_WORKERS = 8;
const BYTES_PER_SORT_HELPER = 4 * MIB;
/** Past this, ranges of rows do not fit in a WebAssembly memory. */
const MOST_IN_RANGES = 800 * MIB;
/** Each worker of the inverse builds the whole mapping, so only the walk is shared, and more would gain little. */
const MOST_INVERSE_WORKERS = 4;
/** A helper saves more than it takes to start from about this size on. */
const BYTES_PER_INVERSE_HELPER = 10 * MIB;

export type Whole = { name: "whole"; workers: number };
export type InBlocks = { name: "blocks"; plan: BlockPlan; workers: number };

/** Helpers get only what `room` has beyond a full heap: memory saves more time in the merges than in their sorts. */
export function blocksInHeap(size: number, heapBytes: number, room?: Limits): Way<InBlocks> | undefined {
  const plan = planBlocks(size, heapBytes);
  if (!plan) return undefined;
  const alone = { memoryBytes: heapBytes, heapBytes };
  const ways = room && heapBytes === MAX_HEAP_BYTES ? sortWays(plan.blockSize, room, alone) : [];
  const way = ways.find(({ memoryBytes }) => memoryBytes <= (room?.memoryBytes ?? 0));
  return { ...alone, ...way, method: { name: "blocks", plan, workers: way?.method.workers ?? 1 } };
}

export function bbwtWays(demand: Demand): Ways<Whole | InBlocks> {
  const { letters, gathered, limits } = demand;
  const besideBytes = BUFFERS_BYTES + gathered;
  const room = {
    ...limits,
    memoryBytes: limits.memoryBytes - besideBytes - (resultOf(demand).fileBytes ?? 0),
  };
  return {
    ...resultOf(demand),
    whole:
      letters > MAX_LENGTH
        ? []
        : sortWays(letters, demand.limits, {
            memoryBytes: BUFFERS_BYTES + letters * peakBytesPerSymbol.bbwt,
          }),
    isWholeSlow: letters > MOST_IN_ONE_PIECE.bbwt,
    external: {
      size: letters,
      besideBytes,
      fileBytes: 0,
      inHeap: (heapBytes) => blocksInHeap(letters, heapBytes, room),
    },
  };
}

export function inverseWays(demand: Demand): Ways<Whole | { name: "sweeps"; plan: SweepPlan }> {
  const { letters, gathered, limits } = demand;
  const workers = Math.min(limits.workers, MOST_INVERSE_WORKERS, 1 + letters / BYTES_PER_INVERSE_HELPER);
  const alone = { memoryBytes: BUFFERS_BYTES + letters * peakBytesPerSymbol.inverseBbwt };
  const files = Object.values(planSweeps(letters, MAX_HEAP_BYTES)?.files ?? {});
  return {
    ...resultOf(demand),
    whole: letters > MAX_LENGTH ? [] : onWorkers(workers, alone, letters * INVERSE_HELPER_BYTES_PER_SYMBOL),
    isWholeSlow: letters > MOST_IN_ONE_PIECE.inverseBbwt,
    external: {
      size: letters,
      besideBytes: BUFFERS_BYTES + gathered,
      fileBytes: files.reduce((sum, size) => sum + size, 0),
      inHeap(heapBytes) {
        const plan = planSweeps(letters, heapBytes);
        return plan && { method: { name: "sweeps", plan }, memoryBytes: plan.memoryBytes };
      },
    },
  };
}

export function bwtWays({ letters, limits }: Demand): Ways<Whole> {
  const memoryBytes = BUFFERS_BYTES + letters * (peakBytesPerSymbol.bwt - 1);
  return { whole: sortWays(letters, limits, { memoryBytes }), resultBytes: letters };
}

/** A sort of `size` bytes in one piece, on each number of workers that pays. `alone` is what it takes on one. */
export function sortWays(size: number, limits: Limits, alone: Omit<Way<never>, "method">): Way<Whole>[] {
  // Every worker repeats some of the sort, so more workers than cores only slow it.
  const cores = limits.areWorkersGiven ? limits.workers : Math.min(limits.workers, limits.sureCores);
  const workers =
    size > MOST_IN_RANGES ? 1 : Math.min(cores, MOST_SORT_WORKERS, 1 + size / BYTES_PER_SORT_HELPER);
  return onWorkers(workers, alone, size * SORT_HELPER_BYTES_PER_SYMBOL);
}

/** One piece on up to `mostWorkers`, of which each further one takes `helperBytes` beside its own start. */
function onWorkers(
  mostWorkers: number,
  alone: Omit<Way<never>, "method">,
  helperBytes: number,
): Way<Whole>[] {
  const ways: Way<Whole>[] = [];
  for (let workers = Math.floor(mostWorkers); workers > 0; workers--) {
    const memoryBytes = alone.memoryBytes + (workers - 1) * (WORKER_BYTES + helperBytes);
    ways.push({ ...alone, method: { name: "whole", workers }, memoryBytes });
  }
  return ways;
}

/** A stream's result waits for its reader in a file, or in memory that the limit covers. */
function resultOf({ letters, destination }: Demand): Pick<Ways<never>, "resultBytes" | "fileBytes"> {
  return { resultBytes: letters, fileBytes: destination === "stream" ? letters : 0 };
}
