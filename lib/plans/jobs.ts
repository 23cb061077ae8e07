// Every job that a worker does: one for each operation, and those that have no cost of their own.

import type { Packed } from "../contract/lists.ts";
import type { SentSequences } from "../contract/protocol.ts";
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
} from "../contract/queries.ts";
import type { Bytes } from "../contract/types.ts";
import type { Operation, operations } from "./operations.ts";

type OperationJobs = { [Name in Operation]: NonNullable<(typeof operations)[Name]["signature"]> };

/** The jobs on an open index. */
interface QueryJobs {
  count(id: number, queries: Queries): Float64Array<ArrayBuffer>;
  locate(id: number, queries: Queries): Hits;
  countBy(id: number, queries: Queries, grouping: Grouping): GroupCounts;
  amplicons(id: number, primers: Queries, maxLength: number): Products;
  mems(id: number, reads: SentSequences, settings: MemSettings): Mems & { names: Packed };
  matchingStatistics(id: number, query: Bytes, matching: ReadMatching): Uint32Array<ArrayBuffer>;
  extract(id: number, excerpts: Excerpt[]): Packed;
  readIndexFile(id: number, from: number, to: number): Bytes;
  closeIndex(id: number): void;
}

/** What a helper does for the worker of a call. The client only passes the task and its result on. */
interface HelperJobs {
  runTask(name: string, args: unknown[]): unknown;
  /** That call's job is over. */
  dropTaskState(): void;
}

interface Jobs extends OperationJobs, QueryJobs, HelperJobs {}

export type JobName = keyof Jobs;
export type JobArguments<Name extends JobName> = Parameters<Jobs[Name]>;
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>;

/** The jobs of the worker that keeps indexes. */
export type IndexJobName = keyof QueryJobs | "openIndex" | "openSequenceIndex" | "index.save";
/** The arguments after the index's id. */
export type IndexJobArguments<Name extends IndexJobName> =
  JobArguments<Name> extends [number, ...infer Rest] ? Rest : never;
