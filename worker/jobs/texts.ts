// The jobs on one text.

import type { Output } from "../../lib/contract/jobs.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bwt } from "../../lib/contract/results.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { inverseInSweeps } from "../../lib/core/external/inverse/inverse.ts";
import { bbwtInBlocks } from "../../lib/core/external/sort/bbwt.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import { heapBytesFor } from "../../lib/core/sais/memory.ts";
import { resumableBbwt } from "../../lib/core/transforms/bbwt.ts";
import { resumableBwt } from "../../lib/core/transforms/bwt.ts";
import { release } from "../../lib/memory/allocate.ts";
import { type Planner, textOf } from "../../lib/plans/planner.ts";
import { bbwtWays, bwtWays, inverseWays } from "../../lib/plans/transforms.ts";
import type { Job } from "../job.ts";
import type { Input } from "../sources/input.ts";
import { gatheredBytes, openInput } from "../sources/open.ts";
import { invertTogether } from "./invert-together.ts";
import { type Attempt, checkSize, demandOf, isHeapGranted, runPlans } from "./plans.ts";
import { helpersFor, sortHelpers } from "./sort-together.ts";

/** The shares of a job's progress after which its text has been read, and after which only writing is left. */
export const TEXT_READ = 0.05;
export const WRITE_FROM = 0.97;

/** Opens a text, and tries the planner's plans on it. */
export async function planText<Method, Result>(
  job: Job,
  source: SentSource,
  planner: Planner<Method>,
  attempt: (input: Input, attempt: Attempt<Method>) => Promise<Result>,
): Promise<Result> {
  const input = await openInput(job, source);
  const size = { ...textOf(input.size), gathered: gatheredBytes(source) };
  checkSize(demandOf(job, size));
  return runPlans(job, planner, size, (next) => attempt(input, next));
}

export async function readWhole({ report }: Job, input: Input): Promise<Bytes> {
  report("reading", 0, 1);
  return input.whole(portion(report, 0, TEXT_READ));
}

/** A job that reads its text whole and hands it to the engine, which may overwrite it. */
export function onText<Result>(
  job: Job,
  source: SentSource,
  planner: Planner<unknown>,
  run: (text: Bytes, workspace: Workspace, ownership: Ownership) => Result,
): Promise<Result> {
  return planText(job, source, planner, async (input) =>
    run(await readWhole(job, input), job.workspace.stage(TEXT_READ, 1), { consume: true }),
  );
}

export function transform(job: Job, source: SentSource): Promise<Output> {
  const { sink, workspace, report } = job;
  return planText(job, source, bbwtWays, async (input, { plan, hasFallback, commit }) => {
    const { method } = plan;
    if (method.name === "blocks") {
      const helpers = sortHelpers(job, method.workers, method.plan.blockSize);
      const result = await sink.open(input.size, plan.scratchBytes > 0);
      await bbwtInBlocks(input, result, method.plan, workspace, { helpers });
      return sink.finish();
    }
    await startInOnePiece(job, input, plan.scratchBytes);
    const text = await readWhole(job, input);
    const helpers = helpersFor(job, text, method.workers);
    // The only copy of an input is given up only where no allocation will be refused.
    const consume = input.place === "file" || !hasFallback || isHeapGranted(plan.memoryBytes, workspace);
    if (consume && input.place !== "file") commit();
    // With the heap held open, the result is written from where it was made.
    const heap = workspace.openHeap(sink.isInMemory ? 0 : heapBytesFor(text, 0, workspace));
    try {
      const working = heap.stage(TEXT_READ, sink.isInMemory ? 1 : WRITE_FROM);
      const result = await together(resumableBbwt(text, working, { consume, helpers }));
      commit();
      await sink.append(result, portion(report, WRITE_FROM, 1));
      return sink.finish();
    } catch (error) {
      if (consume) release(text);
      throw error;
    } finally {
      heap.closeHeap();
    }
  });
}

export function makeBwt(job: Job, source: SentSource): Promise<Bwt<Bytes>> {
  return planText(job, source, bwtWays, async (input, { plan }) => {
    const text = await readWhole(job, input);
    const helpers = helpersFor(job, text, plan.method.workers);
    return together(resumableBwt(text, job.workspace.stage(TEXT_READ, 1), { consume: true, helpers }));
  });
}

export function invert(job: Job, source: SentSource): Promise<Output> {
  const { sink, workspace, report } = job;
  return planText(job, source, inverseWays, async (input, { plan, scratch, commit }) => {
    const { method } = plan;
    if (method.name === "sweeps") {
      const result = await sink.open(input.size, plan.scratchBytes > 0);
      await inverseInSweeps(input, result, scratch, method.plan, workspace);
      return sink.finish();
    }
    await startInOnePiece(job, input, plan.scratchBytes);
    const working = workspace.stage(0, sink.isInMemory ? 1 : WRITE_FROM);
    const text = await invertTogether(input, job.helpers(method.workers - 1), working);
    commit();
    await sink.append(text, portion(report, WRITE_FROM, 1));
    return sink.finish();
  });
}

/** Claims the result's quota before the work. A stream's copy gives up its own first. */
async function startInOnePiece(job: Job, input: Input, scratchBytes: number): Promise<void> {
  if (input.place === "scratch") await readWhole(job, input);
  await job.sink.start(input.size, scratchBytes > 0);
}
