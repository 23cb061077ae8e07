// What the client and its worker say to each other. Comlink carries both directions over the
// worker's own port, so a call opens no channel, and progress cannot overtake or trail its result.

import type { BbwtErrorCode } from "./errors.ts";
import type { Packed } from "./lists.ts";
import type { Hits } from "./queries.ts";
import type { Bwt, Ebwt, LyndonFactorization, Stats } from "./results.ts";
import type { Bytes } from "./types.ts";

/** Raised at any incompatible change here: an app may host a worker script of another release. */
export const PROTOCOL_VERSION = 1;

/** The least time between two reports of progress. */
export const PROGRESS_INTERVAL_MS = 50;

/** A source on its way to the worker. A stream stays with the client, and the worker pulls from it. */
export type SentSource =
  | { type: "bytes"; bytes: Bytes }
  | { type: "text"; text: string }
  | { type: "blob"; blob: Blob }
  | { type: "handle"; handle: FileSystemFileHandle }
  | { type: "stream"; stream: number }
  | { type: "stored"; namespace: string; name: string };

/** A collection on its way to the worker: files and runs of literal sequences, in order. */
export interface SentSequences {
  parts: (SentSource | ({ type: "sequences" } & Packed))[];
  keepCase: boolean;
}

/** A file in the store that has no name yet. The worker fills it; the client names or removes it. */
export interface Draft {
  namespace: string;
  id: string;
}

/** The checked options of `compress`. Without `workers`, the worker decides. */
export interface CompressSettings {
  blockSize: number;
  workers: number | undefined;
}

/** The checked options of `decompress`. */
export interface DecompressSettings {
  maxOutputSize: number;
  workers: number | undefined;
}

/** The file of an index: one that was just built, or one in the store. */
export type IndexFile = Extract<SentSource, { type: "bytes" | "stored" }>;

/** What the page knows of an open text index. */
export interface TextIndexFacts {
  length: number;
}

/** What the page knows of an open sequence index. */
export interface SequenceIndexFacts {
  lengths: Uint32Array<ArrayBuffer>;
  names: Packed;
  circular: boolean;
}

/** The jobs of the worker that keeps indexes. The client chooses each index's `id`. */
export interface IndexJobs {
  openText(id: number, from: IndexFile): TextIndexFacts;
  openSequences(id: number, from: IndexFile): SequenceIndexFacts;
  count(id: number, pattern: Bytes): number;
  locateInText(id: number, pattern: Bytes, limit: number): Uint32Array<ArrayBuffer>;
  locateInSequences(id: number, pattern: Bytes, limit: number): Hits;
  extractText(id: number, start: number, end: number): Bytes;
  extractSequence(id: number, sequence: number, start: number, end: number): Bytes;
  saveIndex(id: number, draft: Draft): number;
  closeIndex(id: number): void;
}

/** Every job, as the client calls it. A job that fills a draft returns the size that it wrote. */
export interface Jobs extends IndexJobs {
  bbwt(source: SentSource): Bytes;
  inverseBbwt(source: SentSource): Bytes;
  lyndonFactorization(source: SentSource): LyndonFactorization;
  circularSuffixArray(source: SentSource): Uint32Array<ArrayBuffer>;
  suffixArray(source: SentSource): Uint32Array<ArrayBuffer>;
  bwt(source: SentSource): Bwt;
  inverseBwt(source: SentSource, primaryIndex: number): Bytes;
  stats(source: SentSource): Stats;
  ebwt(sequences: SentSequences): Ebwt & { names: Packed };
  inverseEbwt(source: SentSource, rows: Uint32Array, lengths: Uint32Array): Packed;
  conjugateArray(sequences: SentSequences): Uint32Array<ArrayBuffer>;
  /** These two give the index's file. */
  index(source: SentSource): Bytes;
  indexSequences(sequences: SentSequences, circular: boolean): Bytes;
  compress(settings: CompressSettings, source: SentSource): Bytes;
  decompress(settings: DecompressSettings, source: SentSource): Bytes;
  /** What a helper does for the worker of those two. The client only passes the batch on. */
  codeBatch(batch: object): Packed;
  storePut(draft: Draft, source: SentSource): number;
  storeBbwt(draft: Draft, source: SentSource): number;
  storeInverseBbwt(draft: Draft, source: SentSource): number;
  storeCompress(draft: Draft, settings: CompressSettings, source: SentSource): number;
  storeDecompress(draft: Draft, settings: DecompressSettings, source: SentSource): number;
}

export type JobName = keyof Jobs;
export type JobArguments<Name extends JobName> = Parameters<Jobs[Name]>;
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>;

export type IndexJobName = keyof IndexJobs;
/** The arguments after the index's id. */
export type IndexJobArguments<Name extends IndexJobName> =
  JobArguments<Name> extends [number, ...infer Rest] ? Rest : never;

export interface JobRequest {
  /** Tells this job from others on the same worker. */
  id: number;
  name: JobName;
  args: unknown[];
  /** Whether anybody listens to its progress. */
  watched: boolean;
}

/** Errors travel as data, because Comlink would drop their class, `code` and `cause`. */
export type JobOutcome =
  { value: unknown } | { error: { code: BbwtErrorCode; message: string; cause?: unknown } };

/** What the worker exposes. */
export interface WorkerApi {
  run(request: JobRequest): Promise<JobOutcome>;
  /** Asks a job to stop at its next pause. Only jobs on an index pause: the others end with their worker. */
  cancel(job: number): void;
}

/** What the client exposes to its worker. */
export interface HostApi {
  /** The worker listens now. It holds the Web Lock `lifeLock`, if there are locks, until it ends. */
  ready(protocolVersion: number, lifeLock: string | undefined): void;
  progress(job: number, fraction: number, phase: string): void;
  /** The next bytes of one of the job's streams, or `undefined` at its end. */
  pull(job: number, stream: number): Promise<Bytes | undefined>;
  /** Runs `codeBatch` on an idle or a new helper of the job. The batch is `share` of the job's progress. */
  delegate(job: number, batch: object, share: number): Promise<Packed>;
}

/** The buffers of the typed arrays in `value`, at any depth of plain objects and arrays. */
export function buffersOf(value: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const visit = (item: unknown): void => {
    if (ArrayBuffer.isView(item)) buffers.add(item.buffer as ArrayBuffer);
    else if (typeof item === "object" && item !== null) Object.values(item).forEach(visit);
  };
  visit(value);
  return [...buffers];
}
