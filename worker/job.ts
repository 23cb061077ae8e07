import type { JobArguments, JobName, JobResult } from "../lib/contract/jobs.ts";
import type { Limits, Needs, Services, Work } from "../lib/contract/protocol.ts";
import type { Report } from "../lib/contract/report.ts";
import type { Workspace } from "../lib/core/runtime/workspace.ts";
import type { ScratchSpace } from "./scratch.ts";
import type { Sink } from "./sink.ts";
import type { Spool } from "./sources/spool.ts";

/** Another worker of a turn. If it dies or cannot start, the call fails. */
export interface Helper {
  /**
   * Runs a function of tasks.ts there, and posts it before it returns. Arguments and results are plain data,
   * Blobs and typed arrays. The arrays' buffers are moved, so pass or return a copy of what must stay.
   * It makes up `share` of the job's progress, which the job itself does not report.
   */
  run<Args extends unknown[], Result>(
    task: (job: Job, ...args: Args) => Result,
    args: NoInfer<Args>,
    share?: number,
  ): Promise<Awaited<Result>>;
  /** Runs a job by its name. */
  forward(work: Work, share: number): Promise<unknown>;
}

/** A job's line to the client. */
export interface Job {
  ask<Name extends keyof Services>(
    service: Name,
    ...args: Parameters<Services[Name]>
  ): ReturnType<Services[Name]>;
  /** Throws if the job is over, or the client no longer wants its result. A job hears of that only when it awaits. */
  throwIfOver(): void;
  /** The progress of the whole job. It is `silent` if nobody listens. */
  readonly report: Report;
  /** What the engine is handed. Its progress is `report`. */
  readonly workspace: Workspace;
  readonly limits: Limits;
  readonly sink: Sink;
  /** Its files are closed and removed when the job ends. */
  readonly scratch: ScratchSpace;
  /** Says how much memory the job will take. A worker that has held much of its limit ends with its turn. */
  hold(bytes: number): void;
  /** In the pool: up to `count` other workers of the job's turn, the same each time. They start while the job works on. */
  helpers(count: number): Helper[];
  /** On a resident worker: waits for a turn, and lends `use` its workers. `use` must not wait for a stream. */
  borrow<T>(needs: Needs, use: (helpers: Helper[]) => Promise<T>): Promise<T>;
  /** On the streams' worker: room for bytes that wait, which go to a scratch file when memory is short. */
  spool(): Spool;
  /** In a task: what `create` made when a task of this turn first asked this worker for it. */
  state<T>(create: () => T): T;
}

/** The buffers of a job's result are moved to the client: return a copy of what must stay here. */
export type JobTable = {
  [Name in JobName]: (job: Job, ...args: JobArguments<Name>) => Promise<JobResult<Name>>;
};
