// The ways to build an index within a call's limits.

import { SAVED_INDEX_BYTES_PER_RECORD, SAVED_INDEX_BYTES_PER_SYMBOL } from "./bounds.ts";

/** The tables of an index's file that do not grow with it. */
const FIXED_FILE_BYTES = 2 ** 16;

/** The one scratch file of an index in blocks. In turn it holds the column, the samples, and the index's file. */
export function indexScratchBytes(letters: number, records: number, nameBytes: number): number {
  const perRecord = SAVED_INDEX_BYTES_PER_SYMBOL + SAVED_INDEX_BYTES_PER_RECORD;
  return Math.ceil(
    FIXED_FILE_BYTES + letters * SAVED_INDEX_BYTES_PER_SYMBOL + records * perRecord + nameBytes,
  );
}
