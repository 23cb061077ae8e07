import { checkInteger, checkObject, wrongType } from "../contract/arguments.ts";
import { peakBytesPerSymbol } from "../core/transforms/memory.ts";

/** Upper bounds on what one call needs, whatever its input holds. */
export interface Estimate {
  /** The memory that it holds at its peak, result included, beyond what the page held before. */
  memoryBytes: number;
  /** The quota that it needs. A file that it replaces is freed only afterwards. */
  storageBytes: number;
}

/** The name of a call, such as `"bbwt"` or `"store.inverseBbwt"`. */
export type Operation = keyof typeof peakBytesPerSymbol | "store.put" | "store.bbwt" | "store.inverseBbwt";

/** The options of `estimate`. */
export interface EstimateOptions {
  /** The call to estimate. `"bbwt"` if not given. */
  operation?: Operation | undefined;
}

/** The worker itself, its buffers for reading, and the engine's tables of fixed size. */
const FIXED_MEMORY_BYTES = 128 * 2 ** 20;

/** The catalogue's entry, and its database if that is new. */
const FIXED_STORAGE_BYTES = 2 ** 20;

/** Bytes of memory and of storage, per byte of input. */
function costOf(operation: Operation): { memory: number; storage: number } {
  switch (operation) {
    case "store.put":
      return { memory: 0, storage: 1 };
    case "store.bbwt":
      return { memory: peakBytesPerSymbol.bbwt, storage: 1 };
    case "store.inverseBbwt":
      return { memory: peakBytesPerSymbol.inverseBbwt, storage: 1 };
    default:
      if (Object.hasOwn(peakBytesPerSymbol, operation))
        return { memory: peakBytesPerSymbol[operation], storage: 0 };
      throw new RangeError(
        `options.operation must name a call, such as "store.bbwt", but got "${operation}".`,
      );
  }
}

export function estimate(size: number, options: EstimateOptions = {}): Estimate {
  checkInteger(size, "size");
  checkObject(options, "options");
  const { operation = "bbwt" } = options;
  if (typeof operation !== "string") throw wrongType("options.operation", "a string", operation);
  const { memory, storage } = costOf(operation);
  return {
    memoryBytes: FIXED_MEMORY_BYTES + Math.ceil(memory * size),
    storageBytes: storage === 0 ? 0 : FIXED_STORAGE_BYTES + Math.ceil(storage * size),
  };
}
