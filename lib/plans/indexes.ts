// The ways to build an index. The index itself is the result, which no limit covers.

import { BUFFERS_BYTES, LEAST_RECORD_BYTES, peakBytesPerSymbol as peak } from "./bounds.ts";
import { bytesBesideBlocks } from "./collections.ts";
import { type Demand, totalOf, type Ways } from "./planner.ts";
import { blocksInHeap, type InBlocks, sortWays, type Whole } from "./transforms.ts";

// Upper bounds on the memory that indexing takes once the transform is done, beside an input that is
// not consumed. They add to the transform's own peak: its WebAssembly memory waits for the collector.
//
// For each row: the rows that the sort is asked for 2, the samples and joints, the column and its spare
// copy, and the finished index 1.7. The bounds cover all at once, for runtimes that cannot free a buffer on demand.

/** Bytes for each byte of a text. */
const TEXT_INDEX_BYTES_PER_SYMBOL = 8.5;

/** Bytes for each byte and terminator of a collection, whose column and spare copy may be 16 bits wide. */
const SEQUENCE_INDEX_BYTES_PER_SYMBOL = 10.5;

/** Further bytes for each record, beside two copies of its name. */
const SEQUENCE_INDEX_BYTES_PER_RECORD = 100;

/** Bytes of a finished index, in memory or saved, for each byte and terminator. A few kilobytes come on top. */
export const SAVED_INDEX_BYTES_PER_SYMBOL = 1.7;

/** Further bytes of a finished index for each record, beside its name. */
export const SAVED_INDEX_BYTES_PER_RECORD = 17;

/** Past this, a sort that also finds the samples' rows may outgrow a WebAssembly memory. */
const MOST_IN_ONE_PIECE = 680 * 2 ** 20;

/** The tables of an index's file that do not grow with it. */
const FIXED_FILE_BYTES = 2 ** 16;

/** Sampling after the blocks takes a bit a row, the pieces of its walk, and tables of fixed size. */
const SAMPLING_BYTES_PER_ROW = 1 / 8 + 1 / 256 + 17 / 1024;
const SAMPLING_BYTES_PER_RECORD = 20;
const SAMPLING_FIXED_BYTES = 3 * 2 ** 20;

export type IndexMethod = Whole | (InBlocks & { fileBytes: number });

/** The one scratch file of an index in blocks. In turn it holds the column, the samples, and the index's file. */
export function indexScratchBytes(letters: number, records: number, nameBytes: number): number {
  const perRecord = SAVED_INDEX_BYTES_PER_SYMBOL + SAVED_INDEX_BYTES_PER_RECORD;
  return Math.ceil(
    FIXED_FILE_BYTES + letters * SAVED_INDEX_BYTES_PER_SYMBOL + records * perRecord + nameBytes,
  );
}

export function indexWays(demand: Demand): Ways<IndexMethod> {
  const { letters, records } = totalOf([demand, ...demand.stored]);
  const fileBytes = indexScratchBytes(letters, records, demand.nameBytes);
  const wholeBytes = BUFFERS_BYTES + demand.gathered + buildBytes(letters, records, demand.nameBytes);
  const sampling = (letters + records) * SAMPLING_BYTES_PER_ROW + records * SAMPLING_BYTES_PER_RECORD;
  return {
    whole: sortWays(letters + records, demand.limits, { memoryBytes: wholeBytes, heapBytes: wholeBytes }),
    isWholeSlow: letters > MOST_IN_ONE_PIECE,
    external: {
      size: letters + records,
      besideBytes: bytesBesideBlocks(demand) + SAMPLING_FIXED_BYTES + sampling,
      // A text is read where it lies, and a collection's letters from a file of their own.
      fileBytes: fileBytes + (records > 0 ? demand.letters : 0),
      inHeap(heapBytes) {
        const way = blocksInHeap(letters + records, heapBytes);
        return way && { ...way, method: { ...way.method, fileBytes } };
      },
    },
    resultBytes: fileBytes,
  };
}

/** What a build in one piece takes, beside its result. */
export function buildBytes(letters: number, records: number, nameBytes: number): number {
  const beyondResult = (perSymbol: number): number => perSymbol - SAVED_INDEX_BYTES_PER_SYMBOL;
  if (records === 0) return letters * beyondResult(peak.bbwt + 1 + TEXT_INDEX_BYTES_PER_SYMBOL);
  const symbols = Math.max(letters + nameBytes, LEAST_RECORD_BYTES * records);
  const perSymbol = beyondResult(peak.ebwt + SEQUENCE_INDEX_BYTES_PER_SYMBOL);
  return symbols * perSymbol + records * SEQUENCE_INDEX_BYTES_PER_RECORD;
}
