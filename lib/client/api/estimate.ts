import { checkInteger, wrongType } from "../../contract/arguments.ts";
import { blockSizeOf } from "../../contract/compression.ts";
import { checkOptions } from "../../contract/options.ts";
import type { Limits } from "../../contract/protocol.ts";
import type { LimitOptions } from "../../contract/types.ts";
import { FIXED_STORAGE_BYTES, WORKER_BYTES } from "../../plans/bounds.ts";
import { limitsOf } from "../../plans/limits.ts";
import { type Operation, operations } from "../../plans/operations.ts";

/** Upper bounds on what one call needs, whatever its input holds. */
export interface Estimate {
  /** The memory that it holds at its peak, result included, beyond what the page held before. */
  memoryBytes: number;
  /** The quota that it needs, scratch files included. A file that it replaces is freed only afterwards. */
  storageBytes: number;
  /** Whether its input does not fit the memory in one piece, so that it takes longer. */
  inBlocks: boolean;
}

/** The options of `estimate`, with the limits that the call will be given. */
export interface EstimateOptions extends LimitOptions {
  /** The call to estimate. `"bbwt"` if not given. To decompress, `size` is that of the result. */
  operation?: Operation | undefined;
  /** The `blockSize` that the data is, or was, compressed with. */
  blockSize?: number | undefined;
}

export function estimate(size: number, options: EstimateOptions = {}, defaults: Limits): Estimate {
  checkInteger(size, "size");
  checkOptions(options);
  const { operation = "bbwt" } = options;
  if (typeof operation !== "string") throw wrongType("options.operation", "a string", operation);
  if (!Object.hasOwn(operations, operation)) {
    throw new RangeError(`options.operation must name a call, such as "store.bbwt", but got "${operation}".`);
  }
  const costOptions = { limits: limitsOf(options, defaults), blockSize: blockSizeOf(options) };
  const { memory, result = 0, storage, inBlocks = false } = operations[operation].cost(size, costOptions);
  return {
    memoryBytes: WORKER_BYTES + Math.ceil(memory + result),
    storageBytes: storage === undefined ? 0 : FIXED_STORAGE_BYTES + Math.ceil(storage),
    inBlocks,
  };
}
