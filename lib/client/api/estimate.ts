import { checkInteger, wrongType } from "../../contract/arguments.ts";
import { blockSizeOf } from "../../contract/compression.ts";
import type { Limits } from "../../contract/protocol.ts";
import type { LimitOptions } from "../../contract/types.ts";
import { LEAST_RECORD_BYTES, WORKER_BYTES } from "../../plans/bounds.ts";
import { limitsOf } from "../../plans/limits.ts";
import {
  AFTER_PREFIX,
  ON_COLLECTIONS,
  type Operation,
  type PlannerName,
  planners,
} from "../../plans/operations.ts";
import {
  type Demand,
  type Extent,
  neededMemory,
  type Planner,
  plansOf,
  textOf,
} from "../../plans/planner.ts";

/** The catalogue's entry, and its database if that is new. */
const FIXED_STORAGE_BYTES = 2 ** 20;

/** Upper bounds on what one call needs, whatever its input holds. */
export interface Estimate {
  /** The memory that it holds at its peak, result included, beyond what the page held before. */
  memoryBytes: number;
  /** The quota that it needs, scratch files included. A file that it replaces is freed only afterwards. */
  storageBytes: number;
  /** Whether its input does not fit the memory in one piece, so that it takes longer. */
  inBlocks: boolean;
  /** Set only if the `memoryLimit` may be too low for the call: one that will do. */
  neededMemory?: number;
}

/** The options of `estimate`, with the limits that the call will be given. */
export interface EstimateOptions extends LimitOptions {
  /** The call to estimate. `"bbwt"` if not given. To decompress, `size` is that of the result. */
  operation?: Operation | undefined;
  /** The `blockSize` that the data is, or was, compressed with. */
  blockSize?: number | undefined;
  /** For a call on a collection, how much of `size` is eBWT files, which stay in memory. */
  ebwtSize?: number | undefined;
}

export function estimate(size: number, options: EstimateOptions, outer: Limits): Estimate {
  checkInteger(size, "size");
  const { operation = "bbwt", ebwtSize = 0 } = options;
  if (typeof operation !== "string") throw wrongType("options.operation", "a string", operation);
  checkInteger(ebwtSize, "options.ebwtSize", 0, size);
  const [, prefix = "", name] = /^(index\.|store\.|stream\.)?(.*)$/s.exec(operation) as string[];
  if (!AFTER_PREFIX[prefix].includes(name)) {
    throw new RangeError(`options.operation must name a call, such as "store.bbwt", but got "${operation}".`);
  }

  const limits = limitsOf(options, outer);
  const isCollection = ON_COLLECTIONS.includes(name);
  const demand: Demand = {
    ...textOf(size),
    ...(isCollection ? { ...atWorst(size - ebwtSize), stored: ebwtSize > 0 ? [atWorst(ebwtSize)] : [] } : {}),
    blockSize: options.blockSize === undefined ? undefined : blockSizeOf(options),
    destination: prefix === "" ? "memory" : prefix === "stream." ? "stream" : "store",
    limits,
  };
  const planner: Planner<unknown> = planners[name as PlannerName];
  const ways = planner(demand);
  const [best] = plansOf(ways, limits);
  const least = best ? limits.memoryBytes : neededMemory(planner, demand);
  const plan = best ?? plansOf(ways, { ...limits, memoryBytes: least })[0];
  // Files with fewer letters than at worst may have a faster plan, which takes more.
  const faster = isCollection ? Math.min(least, Math.max(...ways.whole.map((way) => way.memoryBytes))) : 0;
  const resultIn = (destination: string): number =>
    demand.destination === destination ? ways.resultBytes : 0;
  const storage = plan.scratchBytes + resultIn("store");
  return {
    memoryBytes: WORKER_BYTES + Math.ceil(Math.max(plan.memoryBytes, faster) + resultIn("memory")),
    storageBytes:
      storage > 0 || demand.destination === "store" ? FIXED_STORAGE_BYTES + Math.ceil(storage) : 0,
    inBlocks: plan.isExternal,
    ...(best ? {} : { neededMemory: least }),
  };
}

/** How much of a file is letters, names or qualities is not known. */
function atWorst(size: number): Extent {
  return { letters: size, records: size / LEAST_RECORD_BYTES };
}
