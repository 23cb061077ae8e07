/**
 * Upper bounds on the memory that each transform of bytes holds at once, per byte of any content,
 * with its input (which it may consume) and its result. Tables of fixed size come on top.
 *
 * The sorter keeps within 7 (core/sorting/budget.ts). Its WebAssembly memory cannot be freed on
 * demand, so a result that is copied out of it, and whatever follows, comes on top.
 */
export const peakBytesPerSymbol = {
  "store.bbwt": 7,
  bbwt: 8,
  inverseBbwt: 5.5,
  lyndonFactorization: 5,
  circularSuffixArray: 15,
  // These three pad the text with its longest run of zeros, which may double it.
  suffixArray: 27,
  bwt: 24,
  stats: 28,
  inverseBwt: 5.5,
  ebwt: 11,
  inverseEbwt: 8.5,
  conjugateArray: 21,
} as const;
