// What the client and its workers say to each other. Comlink carries both directions over the
// worker's own port, so a call opens no channel, and progress cannot overtake or trail its result.

import { BbwtError, type BbwtErrorCode, type ErrorDetails } from "./errors.ts";
import type { Packed } from "./lists.ts";
import type { Bytes } from "./types.ts";

/** Raised at any incompatible change here: an app may host a worker script of another release. */
export const PROTOCOL_VERSION = 3;

/** The least time between two reports of progress. */
export const PROGRESS_INTERVAL_MS = 50;

/** A file in the store that has no name yet. The worker fills it; the client names or removes it. */
export interface Draft {
  namespace: string;
  id: string;
}

/** A file that any worker can open: a draft, a scratch file in OPFS, or one outside a browser. */
export type FileAddress = Draft | { id: string } | { descriptor: number; inode: number };

/** A scratch file, for the worker that made it. */
export interface ScratchFile {
  readonly address: FileAddress;
  remove(): Promise<void>;
}

/** A source on its way to a worker. */
export type SentSource =
  // Bytes that were gathered from a stream count against the memory limit. The copy of a buffer does not.
  | { type: "bytes"; bytes: Bytes; isGathered?: boolean }
  | { type: "text"; text: string }
  | { type: "blob"; blob: Blob }
  | { type: "scratch"; file: FileAddress; size: number }
  // The rest stay with the client, which gives them by their number. A `file` becomes a `blob`, or in Node a `range`.
  | { type: "file"; file: number }
  | { type: "range"; file: number; start: number; size: number; name?: string | undefined }
  | { type: "stream"; stream: number; sizeHint: number | undefined };

/** A collection on its way to the worker: files and runs of literal sequences, in order. */
export interface SentSequences {
  parts: (SentSource | ({ type: "sequences" } & Packed))[];
  /** None, or one for each file and each stretch of literal sequences. */
  samples: SentSample[];
  /** If it was not given, an index that is the first part decides. */
  keepCase: boolean | undefined;
  /** Likewise. Only an index has linear records. */
  circular: boolean | undefined;
  wholeHeaders: boolean;
}

/** The sample of the parts before `end`. Unless it was given, an index among them keeps its own. */
export interface SentSample {
  name: string;
  isGiven: boolean;
  end: number;
}

export type Destination = "memory" | "store" | "stream";

/** Where a job's result goes. `file` is the store's draft, or a scratch file that a stream's result may wait in. */
export interface Target {
  destination: Destination;
  file?: FileAddress | undefined;
}

/** What a turn in the pool has to itself. */
export interface Needs {
  readonly workers: number;
  readonly memoryBytes: number;
  /** Whether it is one of a call's many batches, whose worker keeps its memory for the next. */
  readonly isBatch?: boolean;
}

/** What a call may use: its options within its client's, or else what suits the device. */
export interface Limits extends Needs {
  /** A limit that was given refuses work. The default only steers. */
  readonly isMemoryGiven: boolean;
  readonly areWorkersGiven: boolean;
  /** The cores that the device can be counted on to have. */
  readonly sureCores: number;
}

/** A job of contract/jobs.ts, or a task of worker/tasks.ts. Without a target, its result stays in memory. */
export interface Work {
  name: string;
  args: unknown[];
  target?: Target | undefined;
}

export interface JobRequest extends Work {
  /** Tells this job from others on the same worker. */
  id: number;
  limits: Limits;
  /** Whether anybody listens to its progress. */
  watched: boolean;
  /** On the streams' worker: whether it does the job itself, or only serves its streams and has the pool do the rest. */
  role?: "serve" | "relay" | undefined;
}

/** Errors travel as data, because Comlink would drop their class, `code` and `cause`. */
export type JobOutcome = (
  | { value: unknown }
  | { error: ErrorDetails & { code: BbwtErrorCode; message: string; cause?: unknown } }
) & {
  /** Whether the worker holds memory that only its end gives back, or may be in no state to go on. */
  isSpent: boolean;
  /** Whether it keeps something for the next task of its turn. */
  hasState: boolean;
};

/** The value of a job that succeeded. Otherwise its error is thrown. */
export function valueOfOutcome(outcome: JobOutcome): unknown {
  if ("value" in outcome) return outcome.value;
  const { code, message, ...options } = outcome.error;
  throw new BbwtError(code, message, options);
}

/** What the worker exposes. */
export interface WorkerApi {
  run(request: JobRequest): Promise<JobOutcome>;
  /** Asks a job to stop at its next pause. Jobs in the pool do not pause: they end with their worker. */
  cancel(job: number): void;
  /** Only a live worker answers. */
  ping(): void;
  /** The turn in which it ran tasks is over. */
  dropState(): void;
  /** How many bytes may wait in its memory. Returns once the others are in scratch files. */
  setRoom(bytes: number): Promise<void>;
}

/** What a job can ask of the client. If one of these fails, so does the job's call. */
export interface Services {
  file(file: number): Promise<SentSource>;
  /** Some bytes of a file that cannot be posted. */
  read(file: number, start: number, size: number): Promise<Bytes>;
  /** The next bytes of one of the job's streams, or `undefined` at its end. */
  pull(stream: number): Promise<Bytes | undefined>;
  /** The next bytes of a result that is a stream. Returns once its reader wants more. */
  push(bytes: Bytes): Promise<void>;
  /** Waits for a turn in the pool, and gives its number. The turn that a job itself runs in is number 0. */
  takeTurn(needs: Needs): Promise<number>;
  leaveTurn(turn: number): Promise<void>;
  /** Starts a turn's first `count` workers. */
  start(turn: number, count: number): Promise<void>;
  /** Runs work on one of a turn's workers. It makes up `share` of the job's progress, beside what the job reports. */
  delegate(turn: number, worker: number, work: Work, share: number): Promise<JobOutcome>;
}

/** What the client exposes to its worker. */
export interface HostApi {
  /** The worker listens now. It holds the Web Lock `lifeLock`, if there are locks, until it ends. */
  ready(protocolVersion: number, lifeLock: string | undefined): void;
  progress(job: number, fraction: number, phase: string): void;
  ask(job: number, service: keyof Services, args: unknown[]): Promise<[unknown]>;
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
