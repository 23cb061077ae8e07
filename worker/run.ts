// Running one job. Messages between workers go by way of the client, which only passes them on. A
// MessageChannel would be direct, but Firefox copies the buffers that are sent through one.

import { type Remote, transfer } from "comlink";
import { BbwtError, detailsOf } from "../lib/contract/errors.ts";
import { reasonOf } from "../lib/contract/failures.ts";
import {
  buffersOf,
  type HostApi,
  type JobOutcome,
  type JobRequest,
  PROGRESS_INTERVAL_MS,
  valueOfOutcome,
  type Work,
  type WorkerApi,
} from "../lib/contract/protocol.ts";
import { asFraction, type Report, silent } from "../lib/contract/report.ts";
import { Workspace } from "../lib/core/runtime/workspace.ts";
import { copyOf } from "../lib/memory/arrays.ts";
import type { Helper, Job } from "./job.ts";
import { jobs } from "./jobs/table.ts";
import { jobOver, ScratchSpace } from "./scratch.ts";
import { Sink } from "./sink.ts";
import { WaitingRoom } from "./sources/spool.ts";
import { relay } from "./streams/relay.ts";
import { tasks } from "./tasks.ts";

/** How Chromium, Firefox and Safari say that an allocation outside `allocate` failed. */
const OUT_OF_MEMORY = /allocation failed|out of memory/i;

/** After these a worker may hold gigabytes of garbage, or be in no state to go on. */
const SPENDING_CODES = ["out-of-memory", "too-large", "worker-failed"];

type Runnable = (job: Job, ...args: unknown[]) => unknown;
const runnables = { ...jobs, ...tasks } as unknown as Record<string, Runnable>;
const taskNames = new Map<unknown, string>(Object.entries(tasks).map(([name, task]) => [task, name]));

export function apiFor(host: Remote<HostApi>): WorkerApi {
  const workspace = new Workspace();
  const room = new WaitingRoom();
  const states = new Map<() => unknown, unknown>();
  const running = new Set<number>();

  /** It never rejects: a failure is part of the outcome. */
  async function run(request: JobRequest): Promise<JobOutcome> {
    const { id, name, args, target = { destination: "memory" }, limits, watched, role } = request;
    const ask: Job["ask"] = (service, ...args) =>
      host.ask(id, service, transfer(args, buffersOf(args))).then(([answer]) => answer) as never;
    const report = watched ? throttled((...progress) => host.progress(id, ...progress)) : silent;
    const scratch = new ScratchSpace();
    let isSpent = false;
    const job: Job = {
      ask,
      throwIfOver() {
        if (!running.has(id)) throw jobOver();
      },
      report,
      workspace: watched ? workspace.with({ report }) : workspace,
      limits,
      scratch,
      sink: new Sink(target, scratch, role ? (bytes) => ask("push", bytes) : undefined),
      hold(bytes) {
        isSpent ||= bytes > limits.memoryBytes / 2;
      },
      helpers(count) {
        const length = Math.min(count, limits.workers - 1);
        // If one cannot start, the client fails the call.
        if (length > 0) ask("start", 0, 1 + length).catch(() => {});
        return Array.from({ length }, (_, index) => helperAt(job, 0, 1 + index));
      },
      async borrow(needs, use) {
        const turn = await ask("takeTurn", needs);
        try {
          return await use(Array.from({ length: needs.workers }, (_, index) => helperAt(job, turn, index)));
        } finally {
          await ask("leaveTurn", turn);
        }
      },
      spool: () => room.add(scratch, limits),
      state<T>(create: () => T): T {
        if (!states.has(create)) states.set(create, create());
        return states.get(create) as T;
      },
    };
    running.add(id);
    try {
      const value = trimmed(
        await (role === "relay" ? relay(job, { name, args, target }) : runnables[name](job, ...args)),
      );
      return transfer({ value, isSpent, hasState: states.size > 0 }, buffersOf(value));
    } catch (thrown) {
      const failure = toBbwtError(thrown);
      const cause = "cause" in failure ? { cause: cloneable(failure.cause) } : {};
      const error = { code: failure.code, message: failure.message, ...detailsOf(failure), ...cause };
      return { error, isSpent: isSpent || SPENDING_CODES.includes(error.code), hasState: states.size > 0 };
    } finally {
      running.delete(id);
      await scratch.clear();
    }
  }

  return {
    run,
    cancel: (job) => void running.delete(job),
    ping: () => {},
    dropState: () => states.clear(),
    setRoom: (bytes) => room.resize(bytes),
  };
}

function helperAt({ ask }: Job, turn: number, index: number): Helper {
  const forward = async (work: Work, share = 0) =>
    valueOfOutcome(await ask("delegate", turn, index, work, share)) as never;
  return {
    forward,
    run: (task, args, share) => forward({ name: taskNames.get(task) as string, args }, share),
  };
}

function throttled(post: (fraction: number, phase: string) => void): Report {
  let reportedAt = Number.NEGATIVE_INFINITY;
  return asFraction((fraction, phase) => {
    const now = performance.now();
    if (now - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = now;
    post(fraction, phase);
  });
}

/** The result with each typed array alone in its buffer, because users pass `.buffer` on. */
function trimmed(value: unknown): unknown {
  if (value instanceof Uint8Array || value instanceof Uint32Array)
    return value.byteLength === value.buffer.byteLength ? value : copyOf(value);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, trimmed(item)]));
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
