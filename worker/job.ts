import type { ByteSink } from "../lib/contract/io.ts";
import type { Limits } from "../lib/contract/protocol.ts";
import type { Report } from "../lib/contract/report.ts";
import type { Bytes } from "../lib/contract/types.ts";
import type { Workspace } from "../lib/core/runtime/workspace.ts";
import type { JobArguments, JobName, JobResult } from "../lib/plans/jobs.ts";
import type { Helper } from "./helpers/crew.ts";
import type { ScratchSpace } from "./scratch.ts";

/** A job's line to the client. */
export interface Job {
  /** Aborts when the client no longer wants the result. A job hears of that only when it awaits. */
  readonly signal: AbortSignal;
  /** The progress of the whole job. It is `silent` if nobody listens. */
  readonly report: Report;
  /** What the engine is handed. Its progress is `report`. */
  readonly workspace: Workspace;
  readonly limits: Limits;
  /** Refuses an input of `size` bytes if the operation's cost is over a `memoryLimit` that was given. */
  admit(size: number, blockSize?: number): void;
  /** Says how much memory the job will take. A worker that has held much of its limit ends with its job. */
  hold(bytes: number): void;
  /** Its files are removed when the job ends. */
  readonly scratch: ScratchSpace;
  /** The next bytes of one of the job's streams, or `undefined` at its end. */
  pull(stream: number): Promise<Bytes | undefined>;
  /** Adds to a result that is a stream, and waits for its reader. The chunk may then be reused. */
  readonly push: ByteSink;
  /** The job's first `count` helpers, the same each time. It returns at once: they start while the job works on. */
  helpers(count: number): Helper[];
}

/** The buffers of a job's result are moved to the client: return a copy of what must stay here. */
export type JobTable = {
  [Name in JobName]: (job: Job, ...args: JobArguments<Name>) => Promise<JobResult<Name>>;
};
