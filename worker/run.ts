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
  type Services,
  valueOfOutcome,
} from "../lib/contract/protocol.ts";
import { asFraction, type Report, silent } from "../lib/contract/report.ts";
import type { Workspace } from "../lib/core/runtime/workspace.ts";
import { copyOf } from "../lib/memory/arrays.ts";
import type { Helper, Job } from "./job.ts";
import { jobs } from "./jobs/table.ts";
import { ScratchSpace } from "./scratch.ts";
import { Sink } from "./sink.ts";
import type { Spool, WaitingRoom } from "./sources/spool.ts";
import { relay } from "./streams/relay.ts";
import { tasks } from "./tasks.ts";

/** How Chromium, Firefox and Safari say that an allocation outside `allocate` failed. */
const OUT_OF_MEMORY = /allocation failed|out of memory/i;

type Runnable = (job: Job, ...args: unknown[]) => unknown;
const runnables = { ...jobs, ...tasks } as unknown as Record<string, Runnable>;
const taskNames = new Map<unknown, string>(Object.entries(tasks).map(([name, task]) => [task, name]));

/** What a worker's jobs share. */
interface Shared {
  host: Remote<HostApi>;
  workspace: Workspace;
  room: WaitingRoom;
  states: Map<() => unknown, unknown>;
}

/** How the client's later messages reach a job. */
export interface Line {
  stopper: AbortController;
  /** Who listens to each piece of work that the job has delegated, by its ticket. */
  reports: Map<number, Report | undefined>;
}

/** It never rejects: a failure is part of the outcome. */
export async function runJob(request: JobRequest, line: Line, shared: Shared): Promise<JobOutcome> {
  const { id, name, args, target = { destination: "memory" }, limits, watched, role } = request;
  const { host, room, states } = shared;
  const ask = <Name extends keyof Services>(service: Name, ...args: Parameters<Services[Name]>) =>
    host.ask(id, service, transfer(args, buffersOf(args))).then(([answer]) => answer) as ReturnType<
      Services[Name]
    >;

  let lastTicket = 0;
  const helperAt = (turn: number, index: number): Helper => {
    const forward = async (work: Parameters<Helper["forward"]>[0], report?: Report): Promise<never> => {
      const ticket = ++lastTicket;
      line.reports.set(ticket, report);
      const outcome = await ask("delegate", turn, index, ticket, work);
      line.reports.delete(ticket);
      return valueOfOutcome(outcome) as never;
    };
    return {
      forward,
      run: (task, args, report) => forward({ name: taskNames.get(task) as string, args }, report),
    };
  };

  const report = watched ? throttled((...progress) => host.progress(id, ...progress)) : silent;
  const scratch = new ScratchSpace();
  const spools = new Set<Spool>();
  let isSpent = false;
  const job: Job = {
    signal: line.stopper.signal,
    report,
    workspace: shared.workspace.with({ report }),
    limits,
    scratch,
    sink: new Sink(target, scratch, role ? (bytes) => ask("push", bytes) : undefined),
    file: (file) => ask("file", file),
    pull: (stream) => ask("pull", stream),
    hold(bytes) {
      isSpent ||= bytes > limits.memoryBytes / 2;
    },
    helpers(count) {
      const length = Math.min(count, limits.workers - 1);
      // If one cannot start, the client fails the call.
      if (length > 0) ask("start", 0, 1 + length).catch(() => {});
      return Array.from({ length }, (_, index) => helperAt(0, 1 + index));
    },
    async borrow(needs, use) {
      const turn = await ask("takeTurn", needs);
      try {
        return await use(Array.from({ length: needs.workers }, (_, index) => helperAt(turn, index)));
      } finally {
        await ask("leaveTurn", turn);
      }
    },
    spool: () => room.add(scratch, spools, limits),
    state<T>(create: () => T): T {
      if (!states.has(create)) states.set(create, create());
      return states.get(create) as T;
    },
  };
  try {
    const value = await (role === "relay"
      ? relay(job, { name, args, target })
      : runnables[name](job, ...args));
    return { value: trimmed(value), isSpent };
  } catch (thrown) {
    const error = toBbwtError(thrown);
    const cause = "cause" in error ? { cause: cloneable(error.cause) } : {};
    return { error: { code: error.code, message: error.message, ...detailsOf(error), ...cause } };
  } finally {
    if (role) {
      // Its stream may still give a chunk, which nobody must gather.
      line.stopper.abort();
      await Promise.all(Array.from(spools, (spool) => spool.free()));
    }
    await scratch.clear();
  }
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
