/**
 * Upper bounds on the memory that each transform of bytes holds at once, per byte of any content,
 * with its input (which it may consume) and its result. Tables of fixed size come on top.
 */
export const peakBytesPerSymbol = {
  bbwt: 7,
  inverseBbwt: 5.5,
  lyndonFactorization: 5,
  circularSuffixArray: 11,
  suffixArray: 17,
  bwt: 16,
  inverseBwt: 5.5,
  stats: 16,
  ebwt: 8,
  inverseEbwt: 7,
  conjugateArray: 11,
} as const;
