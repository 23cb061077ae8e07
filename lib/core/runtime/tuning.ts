/** The thresholds that pick a strategy. Every setting gives the same result; tests move them to reach each path. */
export interface Tuning {
  /** The fewest symbols for which WebAssembly is used. */
  wasmFrom: number;
  /** The most bytes of WebAssembly memory. Arrays that do not fit are handled in JavaScript. */
  maxHeapBytes: number;
  /** The fewest bytes that are sorted by ranges of rows. */
  rangesFrom: number;
  /** The least share of distinct long windows in a sample with which they are. Text with fewer is repetitive. */
  rangesVariety: number;
  /** The shares of distinct short windows from which there is no parse (at 40 MB), and from which every position is sorted. */
  lmsVariety: number;
  bytesVariety: number;
  /** The most LMS positions per byte for a parse on one worker. With more, as in UTF-16, keys are short and ties many. */
  aloneDensity: number;
  /** If no LMS substring has a greater share of the text, buckets hold whole names, and need no counting. */
  wholeNameShare: number;
  /** The work that the ties of a range may take for each of its rows, in units of about a nanosecond. */
  tieBudget: number;
  /** The fewest bytes for which a dictionary of LMS substrings is tried. */
  dictionaryFrom: number;
  /** The share of the text read so far that the dictionary may reach before it is given up. */
  dictionaryShare: number;
  /** The bytes that a dictionary may have beyond that share: the start of any text is all new. */
  dictionaryGrace: number;
  /** The share of LMS substrings that must be distinct for refining to be tried. */
  refineFrom: number;
  /** How many keys refining may sort, per LMS substring, before it is given up. */
  refineBudget: number;
  /** How many keys the buffers of a sort may always hold. */
  bufferFloor: number;
  /** The fewest LMS substrings for which a text is checked for being repetitive. */
  repetitiveFrom: number;
  /** The largest share of distinct stretches that counts as repetitive. */
  repetitiveShare: number;
  /** The most runs per byte of the text with which a repetitive text is still induced by runs. */
  runShare: number;
  /** A walk along the LF mapping cuts it at one row in 2^this, which is 1 at least. */
  cutBits: number;
  /** An appended record is cut into many chains only if it is longer than this. */
  longRecordFrom: number;
}

export const DEFAULT_TUNING: Tuning = {
  wasmFrom: 1 << 16,
  maxHeapBytes: 2 ** 32,
  rangesFrom: 1 << 19,
  rangesVariety: 0.7,
  lmsVariety: 0.25,
  bytesVariety: 0.85,
  aloneDensity: 0.42,
  wholeNameShare: 1 / 24,
  tieBudget: 128,
  dictionaryFrom: 1 << 16,
  dictionaryShare: 0.25,
  dictionaryGrace: 1 << 19,
  refineFrom: 0.3,
  refineBudget: 3,
  bufferFloor: 1 << 18,
  repetitiveFrom: 1 << 16,
  repetitiveShare: 0.15,
  runShare: 1 / 16,
  cutBits: 10,
  longRecordFrom: 1 << 10,
};
