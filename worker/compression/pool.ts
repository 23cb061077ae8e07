import type { Packed } from "../../lib/contract/lists.ts";
import { portion } from "../../lib/contract/report.ts";
import { BATCHES_PER_WORKER } from "../../lib/costs/pool.ts";
import type { Job } from "../job.ts";
import { type Batch, codeBatch } from "./batch.ts";

/** A batch, and how the job should run it. */
export interface Task {
  readonly batch: Batch;
  /** The job's progress once this batch and all before it are done. */
  readonly progress: number;
  /** The most batches to code at once. With 1, the job's own worker codes them. */
  readonly workers: number;
}

/** Codes the batches, and gives their results in order. It reads only a few batches ahead. */
export async function* codeInOrder(job: Job, tasks: AsyncIterable<Task>): AsyncGenerator<Packed> {
  const results: Promise<Packed>[] = [];
  const running = new Set<Promise<unknown>>();
  let before = 0;
  for await (const { batch, progress, workers } of tasks) {
    if (workers === 1) {
      yield codeBatch(batch, portion(job.report, before, progress));
    } else {
      if (results.length === BATCHES_PER_WORKER * workers) yield results.shift() as Promise<Packed>;
      if (running.size === workers) await Promise.race(running);
      const result = job.delegate(batch, progress - before);
      // A failure comes out when it is this result's turn.
      const over: Promise<unknown> = result.catch(() => {}).then(() => running.delete(over));
      running.add(over);
      results.push(result);
    }
    before = progress;
  }
  yield* results;
}
