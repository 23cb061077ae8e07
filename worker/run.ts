import type { Remote } from "comlink";
import { DEFAULT_BLOCK_SIZE } from "../lib/contract/compression.ts";
import { BbwtError } from "../lib/contract/errors.ts";
import { reasonOf } from "../lib/contract/failures.ts";
import {
  type HostApi,
  type JobOutcome,
  type JobRequest,
  PROGRESS_INTERVAL_MS,
} from "../lib/contract/protocol.ts";
import { type Report, silent } from "../lib/contract/report.ts";
import type { Workspace } from "../lib/core/runtime/workspace.ts";
import { copyOf } from "../lib/memory/arrays.ts";
import type { JobName } from "../lib/plans/jobs.ts";
import { checkMemory } from "../lib/plans/limits.ts";
import { type Operation, operations } from "../lib/plans/operations.ts";
import type { Crew } from "./helpers/crew.ts";
import type { Job } from "./job.ts";
import { jobs } from "./jobs/table.ts";
import { pushTo } from "./push.ts";
import { ScratchSpace } from "./scratch.ts";

/** How Chromium, Firefox and Safari say that an allocation outside `allocate` failed. */
const OUT_OF_MEMORY = /allocation failed|out of memory/i;

/** Runs one job. It never rejects: a failure is part of the outcome. */
export async function runJob(
  { id, name, args, limits, watched }: JobRequest,
  host: Remote<HostApi>,
  signal: AbortSignal,
  crew: Crew,
  workspace: Workspace,
): Promise<JobOutcome> {
  const report = watched ? throttled((fraction, phase) => host.progress(id, fraction, phase)) : silent;
  let isSpent = false;
  const job: Job = {
    signal,
    report,
    workspace: workspace.with({ report }),
    limits,
    admit(size, blockSize) {
      const { memory } = operations[name as Operation].cost(size, {
        limits,
        blockSize: blockSize ?? DEFAULT_BLOCK_SIZE,
      });
      checkMemory(memory, limits, blockSize ? `Memory follows blockSize, which is ${blockSize}.` : undefined);
      job.hold(memory);
    },
    hold(bytes) {
      isSpent ||= bytes > limits.memoryBytes / 2;
    },
    scratch: new ScratchSpace(),
    pull: (stream) => host.pull(id, stream),
    push: pushTo(host, id),
    helpers: (count) => crew.hire(count),
  };
  try {
    const run = jobs[name as JobName] as (job: Job, ...args: unknown[]) => Promise<unknown>;
    return { value: trimmed(await run(job, ...args)), isSpent };
  } catch (thrown) {
    const error = toBbwtError(thrown);
    const cause = "cause" in error ? { cause: cloneable(error.cause) } : {};
    return { error: { code: error.code, reason: error.reason, message: error.message, ...cause } };
  } finally {
    await job.scratch.clear();
  }
}

function throttled(report: Report): Report {
  let reportedAt = Number.NEGATIVE_INFINITY;
  return (fraction, phase) => {
    const now = performance.now();
    if (now - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = now;
    report(fraction, phase);
  };
}

/** The result with each typed array alone in its buffer, because users pass `.buffer` on. */
function trimmed(value: unknown): unknown {
  if (value instanceof Uint8Array || value instanceof Uint32Array)
    return fillsBuffer(value) ? value : copyOf(value);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, trimmed(item)]));
}

function fillsBuffer(view: ArrayBufferView): boolean {
  return view.byteLength === view.buffer.byteLength;
}

function toBbwtError(cause: unknown): BbwtError {
  if (cause instanceof BbwtError) return cause;
  const reason = reasonOf(cause);
  return OUT_OF_MEMORY.test(reason)
    ? new BbwtError("out-of-memory", "Memory ran out. Close other tabs or use a smaller input.", { cause })
    : new BbwtError("worker-failed", `The worker failed (${reason}). Please report this.`, { cause });
}

/** Some errors, such as Firefox's internal ones, cannot be posted. */
function cloneable(cause: unknown): unknown {
  try {
    return structuredClone(cause);
  } catch {
    return new Error(reasonOf(cause));
  }
}
