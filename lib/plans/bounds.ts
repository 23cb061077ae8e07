// Upper bounds on what the work in one piece needs, whatever its input holds.

/**
 * Upper bounds on the memory that each transform of bytes holds at once, per byte of any content,
 * with its input (which it may consume) and its result. Tables of fixed size come on top.
 *
 * The sorter keeps within 7 (core/runtime/sort-budget.ts). Its WebAssembly memory cannot be freed on
 * demand, so a result that is copied out of it, and whatever follows, comes on top.
 */
export const peakBytesPerSymbol = {
  // This one leaves out a result that is copied from the heap.
  bbwt: 7,
  inverseBbwt: 5.5,
  lyndonFactorization: 5,
  circularSuffixArray: 15,
  // It pads the text with its longest run of zeros, which may double it.
  suffixArray: 27,
  bwt: 8,
  stats: 8,
  inverseBwt: 5.5,
  ebwt: 11,
  inverseEbwt: 8.5,
  conjugateArray: 21,
} as const;

/** What each helper of a sort adds: 4.5 of its own (core/runtime/sort-budget.ts), and what is on its way to other workers. */
export const SORT_HELPER_BYTES_PER_SYMBOL = 6;

/** What each helper of an inverse adds: the mapping and its marks 3.3, a copy of the column 1, and its share of the tape. */
export const INVERSE_HELPER_BYTES_PER_SYMBOL = 5;

/** The model's tables for the largest alphabet, and the pair counts of the test for noise. */
const TABLE_BYTES = 2 ** 21;

/**
 * The most that `encodeFrame` holds at once: the block, the room for its frame, the sorter and its result.
 * A repeat's entry is smaller than what it saves the transform. The engine's tables of fixed size come on top.
 */
export function encodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((3 + peakBytesPerSymbol.bbwt) * blockLength);
}

/** The most that `decodeFrame` holds at once: the payload and the inverse transform, whose result is the block. */
export function decodeFrameMemory(blockLength: number): number {
  return TABLE_BYTES + Math.ceil((1 + peakBytesPerSymbol.inverseBbwt) * blockLength);
}

// Upper bounds on the memory that indexing takes once the transform is done, beside an input that is
// not consumed. They add to the transform's own peak: its WebAssembly memory waits for the collector.
//
// For each row: the rows that the sort is asked for 2, the samples and joints, the column and its spare
// copy, and the finished index 1.7. The bounds cover all at once, for runtimes that cannot free a buffer on demand.

/** Bytes for each byte of a text. */
export const TEXT_INDEX_BYTES_PER_SYMBOL = 8.5;

/** Bytes for each byte and terminator of a collection, whose column and spare copy may be 16 bits wide. */
export const SEQUENCE_INDEX_BYTES_PER_SYMBOL = 10.5;

/** Further bytes for each record, beside two copies of its name. */
export const SEQUENCE_INDEX_BYTES_PER_RECORD = 100;

/** Bytes of a finished index, in memory or saved, for each byte and terminator. A few kilobytes come on top. */
export const SAVED_INDEX_BYTES_PER_SYMBOL = 1.7;

/** Further bytes of a finished index for each record, beside its name. */
export const SAVED_INDEX_BYTES_PER_RECORD = 17;

/** Bytes of an eBWT file for each record, beside its letters and its name. */
export const EBWT_FILE_BYTES_PER_RECORD = 12;

/** A collection's bounds hold if its records take at least this much of its size, on average. */
export const LEAST_RECORD_BYTES = 32;

/** A job's buffers for reading, and the engine's tables of fixed size. `memoryLimit` covers them. */
export const BUFFERS_BYTES = 8 * 2 ** 20;

/** What a worker takes before it allocates anything, and garbage that is too small to release. */
export const WORKER_BYTES = 64 * 2 ** 20;

/** The catalogue's entry, and its database if that is new. */
export const FIXED_STORAGE_BYTES = 2 ** 20;
