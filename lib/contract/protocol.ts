// What the client and its worker say to each other. Comlink carries both directions over the
// worker's own port, so a call opens no channel, and progress cannot overtake or trail its result.

import { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "./errors.ts";
import type { Packed } from "./lists.ts";
import type { Bytes } from "./types.ts";

/** Raised at any incompatible change here: an app may host a worker script of another release. */
export const PROTOCOL_VERSION = 2;

/** The least time between two reports of progress. */
export const PROGRESS_INTERVAL_MS = 50;

/** A source on its way to the worker. A stream stays with the client, and the worker pulls from it. */
export type SentSource =
  | { type: "bytes"; bytes: Bytes }
  | { type: "text"; text: string }
  | { type: "blob"; blob: Blob }
  | { type: "handle"; handle: FileSystemFileHandle }
  | { type: "stream"; stream: number; sizeHint: number | undefined }
  | { type: "stored"; namespace: string; name: string };

/** A collection on its way to the worker: files and runs of literal sequences, in order. */
export interface SentSequences {
  parts: (SentSource | ({ type: "sequences" } & Packed))[];
  keepCase: boolean;
  wholeHeaders: boolean;
}

/** A file in the store that has no name yet. The worker fills it; the client names or removes it. */
export interface Draft {
  namespace: string;
  id: string;
}

/** The checked options of `compress`. */
export interface CompressSettings {
  blockSize: number;
}

/** The checked options of `decompress`. */
export interface DecompressSettings {
  maxOutputSize: number;
}

/** What a call may use: its options, or else its client's, or else what suits the device. */
export interface Limits {
  readonly memoryBytes: number;
  /** A limit that was given refuses work. The default only steers. */
  readonly isMemoryGiven: boolean;
  readonly workers: number;
  readonly areWorkersGiven: boolean;
}

export interface JobRequest {
  /** Tells this job from others on the same worker. */
  id: number;
  /** One of those in lib/operations. */
  name: string;
  args: unknown[];
  limits: Limits;
  /** Whether anybody listens to its progress. */
  watched: boolean;
}

/** Errors travel as data, because Comlink would drop their class, `code` and `cause`. */
export type JobOutcome =
  // A spent worker holds memory that only its end gives back.
  | { value: unknown; isSpent?: boolean }
  | { error: { code: BbwtErrorCode; reason?: BbwtErrorReason; message: string; cause?: unknown } };

/** The value of a job that succeeded. Otherwise its error is thrown. */
export function valueOfOutcome(outcome: JobOutcome): unknown {
  if ("value" in outcome) return outcome.value;
  const { code, message, ...options } = outcome.error;
  throw new BbwtError(code, message, options);
}

/** A task for one of a job's helpers, which are numbered from 0. */
export interface TaskRequest {
  helper: number;
  /** Tells this task from the job's others. */
  ticket: number;
  name: string;
  args: unknown[];
}

/** What the worker exposes. */
export interface WorkerApi {
  run(request: JobRequest): Promise<JobOutcome>;
  /** Asks a job to stop at its next pause. Only jobs on an index pause: the others end with their worker. */
  cancel(job: number): void;
  /** Only a live worker answers. */
  ping(): void;
  /** How far a helper has come with one of the job's tasks. */
  taskProgress(job: number, ticket: number, fraction: number, phase: string): void;
}

/** What the client exposes to its worker. */
export interface HostApi {
  /** The worker listens now. It holds the Web Lock `lifeLock`, if there are locks, until it ends. */
  ready(protocolVersion: number, lifeLock: string | undefined): void;
  progress(job: number, fraction: number, phase: string): void;
  /** The next bytes of one of the job's streams, or `undefined` at its end. */
  pull(job: number, stream: number): Promise<Bytes | undefined>;
  /** The next bytes of a result that is a stream. Returns once its reader wants more. */
  push(job: number, bytes: Bytes): Promise<void>;
  /** Gives the job a warm or a new helper, and returns once that is running. */
  startHelper(job: number, helper: number): Promise<void>;
  delegate(job: number, task: TaskRequest): Promise<JobOutcome>;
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
