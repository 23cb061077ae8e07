// Every job that a client can ask of a worker: what it sends, and what the worker answers.

import type { OutputBound } from "./compression.ts";
import type { Packed } from "./lists.ts";
import type { SentSequences, SentSource } from "./protocol.ts";
import type {
  Excerpt,
  GroupCounts,
  Grouping,
  Hits,
  MemSettings,
  Mems,
  Products,
  Queries,
  ReadMatching,
  SequenceIndexFacts,
  TextIndexFacts,
} from "./queries.ts";
import type { Bwt, Ebwt, LyndonFactorization, Stats } from "./results.ts";
import type { Bytes } from "./types.ts";

type Positions = Uint32Array<ArrayBuffer>;

/** What a job wrote to its target. `bytes` is empty if they went to a file or a stream. */
export interface Output {
  bytes: Bytes;
  size: number;
}

/** The jobs whose result goes to a target: memory, the store or a stream. */
interface WritingJobs {
  bbwt(source: SentSource): Output;
  inverseBbwt(source: SentSource): Output;
  compress(blockSize: number | undefined, source: SentSource): Output;
  decompress(bound: OutputBound, source: SentSource): Output;
  put(source: SentSource): Output;
  /** Into memory it writes the column and returns the rest. Into the store it writes an eBWT file. */
  ebwt(sequences: SentSequences): Output & Partial<Ebwt & { names: Packed }>;
}

interface MemoryJobs {
  lyndonFactorization(source: SentSource): LyndonFactorization;
  circularSuffixArray(source: SentSource): Positions;
  suffixArray(source: SentSource): Positions;
  bwt(source: SentSource): Bwt;
  inverseBwt(source: SentSource, primaryIndex: number): Bytes;
  stats(source: SentSource): Stats;
  openEbwt(source: SentSource): Ebwt & { names: Packed };
  inverseEbwt(source: SentSource, rows: Uint32Array, lengths: Uint32Array): Packed;
  conjugateArray(sequences: SentSequences): Positions;
  readSequences(sequences: SentSequences): { sequences: Packed; names: Packed };
  /** These two give the index's file. */
  index(source: SentSource): Bytes;
  indexSequences(sequences: SentSequences): Bytes;
}

/** The jobs of the worker that keeps indexes. The client chooses an index's `id`. */
interface IndexJobs {
  openIndex(id: number, source: SentSource): TextIndexFacts;
  openSequenceIndex(id: number, source: SentSource): SequenceIndexFacts;
  count(id: number, queries: Queries): Float64Array<ArrayBuffer>;
  locate(id: number, queries: Queries): Hits;
  countBy(id: number, queries: Queries, grouping: Grouping): GroupCounts;
  amplicons(id: number, primers: Queries, maxLength: number): Products;
  mems(id: number, reads: SentSequences, settings: MemSettings): Mems & { names: Packed };
  matchingStatistics(id: number, query: Bytes, matching: ReadMatching): Positions;
  extract(id: number, excerpts: Excerpt[]): Packed;
  readIndexFile(id: number, from: number, to: number): Bytes;
  saveIndex(id: number): Output;
  closeIndex(id: number): void;
}

interface Jobs extends WritingJobs, MemoryJobs, IndexJobs {}

export type JobName = keyof Jobs;
export type JobArguments<Name extends JobName> = Parameters<Jobs[Name]>;
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>;

export type WritingJobName = keyof WritingJobs;
export type IndexJobName = keyof IndexJobs;
/** The arguments after the index's id. */
export type IndexJobArguments<Name extends IndexJobName> =
  JobArguments<Name> extends [number, ...infer Rest] ? Rest : never;
