// The one loop that runs a job: by the first of its plans that the runtime allows.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Scratch } from "../../lib/contract/io.ts";
import { checkLength } from "../../lib/contract/limits.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { memoryScratch } from "../../lib/memory/files.ts";
import {
  type Demand,
  type Plan,
  type Planner,
  plansOf,
  refusalOf,
  type Size,
} from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { isStorageRefusal } from "../scratch.ts";

/** The longest input of a transform that is not returned in memory. */
const MAX_FILE_LENGTH = 64 * 2 ** 30;

/** One try at a job. */
export interface Attempt<Method> {
  readonly plan: Plan<Method>;
  /** Its files, which are in memory if the plan has no scratch. They go if it is refused. */
  readonly scratch: Scratch;
  /** Whether another plan can follow if this one is refused. */
  readonly hasFallback: boolean;
  /** Says that the input is being used up, so that none can. */
  commit(): void;
}

export function demandOf({ sink, limits }: Job, size: Size): Demand {
  return { ...size, destination: sink.destination, limits };
}

/** Refuses a text that is too long for its destination. */
export function checkSize({ letters, destination }: Demand): void {
  if (destination === "memory") checkLength(letters);
  if (letters <= MAX_FILE_LENGTH) return;
  const message = `The input has at least ${letters} bytes, and the limit is 64 GiB. Split it into parts.`;
  throw new BbwtError("too-large", message);
}

/** The best plan of an operation that needs no files, or a refusal. */
export function firstPlan<Method>(
  job: Job,
  planner: Planner<Method>,
  size: Size,
  isUnfinished = false,
): Plan<Method> {
  const demand = demandOf(job, size);
  const [plan] = plansOf(planner(demand), job.limits);
  if (!plan) throw refusalOf(planner, demand, { isUnfinished });
  return plan;
}

export async function runPlans<Method, Result>(
  job: Job,
  planner: Planner<Method>,
  size: Size,
  attempt: (attempt: Attempt<Method>) => Promise<Result>,
): Promise<Result> {
  const demand = demandOf(job, size);
  const plans = plansOf(planner(demand), job.limits);
  let refusal: BbwtError | undefined;
  let hasScratch = true;
  for (const [index, plan] of plans.entries()) {
    if (plan.scratchBytes > 0 && !hasScratch) continue;
    const later = plans.slice(index + 1);
    const hasSmaller = later.some(({ memoryBytes }) => memoryBytes < plan.memoryBytes);
    if (hasSmaller && plan.heapBytes && isHeapRefused(plan.heapBytes, job.workspace)) continue;
    const space = job.scratch.part();
    let isCommitted = false;
    job.hold(plan.memoryBytes);
    try {
      const scratch = plan.scratchBytes > 0 ? space : memoryScratch;
      return await attempt({
        plan,
        scratch,
        hasFallback: later.length > 0,
        commit: () => (isCommitted = true),
      });
    } catch (error) {
      if (isCommitted || !isRefusal(error)) throw error;
      if (error.code !== "out-of-memory") hasScratch = false;
      refusal ??= error;
      await space.clear();
    }
  }
  // More memory can stand in for missing storage, but not for the store.
  if (refusal && (refusal.code !== "unsupported" || demand.destination === "store")) throw refusal;
  hasScratch &&= await job.scratch.create(0).then(Boolean, () => false);
  throw refusalOf(planner, demand, { hasScratch });
}

/** Whether a plan failed for lack of memory or storage. A file of a later version is `unsupported` too, and has a reason. */
function isRefusal(error: unknown): error is BbwtError {
  return (
    (error instanceof BbwtError && error.code === "out-of-memory") ||
    (isStorageRefusal(error) && !error.reason)
  );
}

export function isHeapGranted(bytes: number, workspace: Workspace): boolean {
  return workspace.withHeap(bytes, (heap) => heap.hasHeap);
}

/** Whether the runtime has WebAssembly, but not this much. A smaller plan there beats this one in JavaScript. */
function isHeapRefused(bytes: number, workspace: Workspace): boolean {
  return !isHeapGranted(bytes, workspace) && isHeapGranted(1, workspace);
}
