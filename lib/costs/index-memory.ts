// Upper bounds on the memory that indexing takes once the transform is done, beside an input that is
// not consumed. They add to the transform's own peak: its WebAssembly memory waits for the collector.
//
// For each row: the column 1, the LF mapping 4, samples as they are found 0.3, joints 0.13. Then the
// mapping is freed, and the column's spare copy 1 and the finished index 1.7 take its place. The bounds
// cover both at once, for runtimes that cannot free a buffer on demand.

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
