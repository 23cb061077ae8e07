import { checkInteger, checkObject, wrongType } from "../contract/arguments.ts";
import { blockSizeOf, maxCompressedSize } from "../contract/compression.ts";
import {
  SAVED_INDEX_BYTES_PER_RECORD,
  SAVED_INDEX_BYTES_PER_SYMBOL,
  SEQUENCE_INDEX_BYTES_PER_RECORD,
  SEQUENCE_INDEX_BYTES_PER_SYMBOL,
  TEXT_INDEX_BYTES_PER_SYMBOL,
} from "../costs/index-memory.ts";
import { peakBytesPerSymbol } from "../costs/peak-memory.ts";
import { batchSizeOf, type Direction, memoryPerWorker, poolSize, workersOf } from "../costs/pool.ts";

/** Upper bounds on what one call needs, whatever its input holds. */
export interface Estimate {
  /** The memory that it holds at its peak, result included, beyond what the page held before. */
  memoryBytes: number;
  /** The quota that it needs. A file that it replaces is freed only afterwards. */
  storageBytes: number;
}

/** The name of a call. */
export type Operation =
  | "bbwt"
  | "inverseBbwt"
  | "lyndonFactorization"
  | "circularSuffixArray"
  | "suffixArray"
  | "bwt"
  | "inverseBwt"
  | "stats"
  | "ebwt"
  | "inverseEbwt"
  | "conjugateArray"
  | "compress"
  | "decompress"
  | "index"
  | "indexSequences"
  | "openIndex"
  | "openSequenceIndex"
  | "index.save"
  | "store.put"
  | "store.bbwt"
  | "store.inverseBbwt"
  | "store.compress"
  | "store.decompress";

/** The options of `estimate`. */
export interface EstimateOptions {
  /** The call to estimate. `"bbwt"` if not given. To decompress, `size` is that of the result. */
  operation?: Operation | undefined;
  /** The `blockSize` that the data is, or was, compressed with. */
  blockSize?: number | undefined;
  /** The `workers` that `compress` or `decompress` will be given. */
  workers?: number | undefined;
}

/** The worker itself, its buffers for reading, and the engine's tables of fixed size. */
const FIXED_MEMORY_BYTES = 128 * 2 ** 20;

/** The catalogue's entry, and its database if that is new. */
const FIXED_STORAGE_BYTES = 2 ** 20;

/** A collection's bounds hold if its records take at least this much of `size`, on average. */
const LEAST_RECORD_BYTES = 32;

/** Bytes beyond the fixed ones. A call that stores nothing has no `storage`. */
interface Cost {
  memory: number;
  storage?: number;
}

function costOf(operation: Operation, size: number, options: EstimateOptions): Cost {
  const records = size / LEAST_RECORD_BYTES;
  const compressedSize = (): number => maxCompressedSize(size, blockSizeOf(options));
  switch (operation) {
    case "compress":
      return { memory: poolMemory("compress", size, options) + compressedSize() };
    case "decompress":
      return { memory: poolMemory("decompress", size, options) + size };
    case "index":
      return { memory: size * (peakBytesPerSymbol.bbwt + TEXT_INDEX_BYTES_PER_SYMBOL) };
    case "indexSequences": {
      const perSymbol = peakBytesPerSymbol.ebwt + SEQUENCE_INDEX_BYTES_PER_SYMBOL;
      return { memory: size * perSymbol + records * SEQUENCE_INDEX_BYTES_PER_RECORD };
    }
    case "openIndex":
      return { memory: size };
    case "openSequenceIndex":
      // The page gets a copy of the names and lengths.
      return { memory: 2 * size };
    case "index.save":
      return {
        memory: 0,
        storage: size * SAVED_INDEX_BYTES_PER_SYMBOL + records * SAVED_INDEX_BYTES_PER_RECORD,
      };
    case "store.put":
      return { memory: 0, storage: size };
    case "store.bbwt":
      return { memory: size * peakBytesPerSymbol[operation], storage: size };
    case "store.inverseBbwt":
      return { memory: size * peakBytesPerSymbol.inverseBbwt, storage: size };
    case "store.compress":
      return { memory: poolMemory("compress", size, options), storage: compressedSize() };
    case "store.decompress":
      return { memory: poolMemory("decompress", size, options), storage: size };
    default:
      if (Object.hasOwn(peakBytesPerSymbol, operation))
        return { memory: size * peakBytesPerSymbol[operation] };
      throw new RangeError(
        `options.operation must name a call, such as "store.bbwt", but got "${operation}".`,
      );
  }
}

/** The workers that have a batch to code, and two batches that are being read. */
function poolMemory(direction: Direction, size: number, options: EstimateOptions): number {
  const blockSize = blockSizeOf(options);
  const batchSize = Math.min(size, batchSizeOf(blockSize));
  const batches = Math.ceil(size / batchSizeOf(blockSize));
  const workers = Math.min(batches, poolSize(direction, blockSize, workersOf(options)));
  return workers * memoryPerWorker(direction, batchSize) + 2 * batchSize;
}

export function estimate(size: number, options: EstimateOptions = {}): Estimate {
  checkInteger(size, "size");
  checkObject(options, "options");
  const { operation = "bbwt" } = options;
  if (typeof operation !== "string") throw wrongType("options.operation", "a string", operation);
  const { memory, storage } = costOf(operation, size, options);
  return {
    memoryBytes: FIXED_MEMORY_BYTES + Math.ceil(memory),
    storageBytes: storage === undefined ? 0 : FIXED_STORAGE_BYTES + Math.ceil(storage),
  };
}
