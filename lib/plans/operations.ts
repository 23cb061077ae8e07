// The planner of every operation. `estimate` and the worker both read this table.

import { BUFFERS_BYTES, LEAST_RECORD_BYTES, peakBytesPerSymbol as peak } from "./bounds.ts";
import { compressWays, decompressWays } from "./coding.ts";
import { ebwtWays } from "./collections.ts";
import { indexWays, SAVED_INDEX_BYTES_PER_RECORD, SAVED_INDEX_BYTES_PER_SYMBOL } from "./indexes.ts";
import { type Planner, totalOf } from "./planner.ts";
import { bbwtWays, bwtWays, inverseWays } from "./transforms.ts";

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
  | "openEbwt"
  | "inverseEbwt"
  | "conjugateArray"
  | "readSequences"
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
  | "store.ebwt"
  | "store.compress"
  | "store.decompress"
  | "stream.bbwt"
  | "stream.inverseBbwt"
  | "stream.compress"
  | "stream.decompress";

/** An operation with one way, in one piece, from the memory and the result that each byte costs. */
function linear(memoryPerByte: number, resultPerByte: number): Planner<undefined> {
  return (demand) => {
    const { letters, records } = totalOf([demand, ...demand.stored]);
    const size = Math.max(letters + demand.nameBytes, LEAST_RECORD_BYTES * records);
    const memoryBytes = BUFFERS_BYTES + size * memoryPerByte + (records > 0 ? demand.gathered : 0);
    return { whole: [{ method: undefined, memoryBytes }], resultBytes: size * resultPerByte };
  };
}

/** The peaks of bounds.ts include the result. */
const peaking = (perByte: number, resultPerByte: number): Planner<undefined> =>
  linear(perByte - resultPerByte, resultPerByte);

/** Letters are read straight into the result, unless eBWT files have to be inverted and put among them. */
const readingWays: Planner<undefined> = (demand) => {
  const stored = totalOf(demand.stored);
  const all = totalOf([demand, stored]);
  const inverting = peak.inverseEbwt * Math.max(stored.letters, LEAST_RECORD_BYTES * stored.records);
  const memoryBytes = BUFFERS_BYTES + demand.gathered + (inverting > 0 ? inverting + demand.letters : 0);
  return {
    whole: [{ method: undefined, memoryBytes }],
    resultBytes: all.letters + demand.nameBytes + 8 * all.records,
  };
};

/** The reads of `mems` are in memory whole: twice while they are gathered, and while their parts are shared out. */
export const readsWays: Planner<undefined> = (demand) => {
  const { letters, records } = totalOf([demand, ...demand.stored]);
  const inverting = peak.inverseEbwt * totalOf(demand.stored).letters;
  const memoryBytes = BUFFERS_BYTES + demand.gathered + 2 * letters + 12 * records + inverting;
  return { whole: [{ method: undefined, memoryBytes }], resultBytes: 0 };
};

/** By the operation's name, without its destination. */
export const planners = {
  bbwt: bbwtWays,
  inverseBbwt: inverseWays,
  lyndonFactorization: peaking(peak.lyndonFactorization, 0),
  circularSuffixArray: peaking(peak.circularSuffixArray, 4),
  suffixArray: peaking(peak.suffixArray, 4),
  bwt: bwtWays,
  inverseBwt: peaking(peak.inverseBwt, 1),
  stats: peaking(peak.stats, 0),
  ebwt: ebwtWays,
  openEbwt: linear(1 / 8, 1),
  inverseEbwt: peaking(peak.inverseEbwt, 1),
  conjugateArray: peaking(peak.conjugateArray, 4),
  readSequences: readingWays,
  compress: compressWays,
  decompress: decompressWays,
  index: indexWays,
  indexSequences: indexWays,
  openIndex: linear(0, 1),
  // The page gets a copy of the names and lengths.
  openSequenceIndex: linear(0, 2),
  save: linear(0, SAVED_INDEX_BYTES_PER_SYMBOL + SAVED_INDEX_BYTES_PER_RECORD / LEAST_RECORD_BYTES),
  put: linear(0, 1),
} satisfies Record<Unprefixed<Operation>, Planner<unknown>>;

type Unprefixed<Name> = Name extends `${string}.${infer Rest}` ? Rest : Name;

export type PlannerName = keyof typeof planners;

/** The operations that read FASTA and FASTQ. */
export const ON_COLLECTIONS: readonly string[] = [
  "ebwt",
  "conjugateArray",
  "readSequences",
  "indexSequences",
];

/** What may follow each prefix in the name of a call. */
export const AFTER_PREFIX: Record<string, readonly string[]> = {
  "": Object.keys(planners).filter((name) => name !== "save" && name !== "put"),
  "index.": ["save"],
  "store.": ["put", "bbwt", "inverseBbwt", "ebwt", "compress", "decompress"],
  "stream.": ["bbwt", "inverseBbwt", "compress", "decompress"],
};
