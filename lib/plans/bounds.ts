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

/** A collection's bounds hold if its records take at least this much of its size, on average. */
export const LEAST_RECORD_BYTES = 32;

/** A job's buffers for reading, and the engine's tables of fixed size. `memoryLimit` covers them. */
export const BUFFERS_BYTES = 8 * 2 ** 20;

/** What a worker takes before it allocates anything, and garbage that is too small to release. */
export const WORKER_BYTES = 64 * 2 ** 20;
