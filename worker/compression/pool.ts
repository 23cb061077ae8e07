import type { Packed } from "../../lib/contract/lists.ts";
import { BATCHES_PER_WORKER } from "../../lib/plans/pool.ts";
import type { Helper } from "../helpers/crew.ts";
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

/** Whether the batch that ends at `end` of `total` bytes goes to a helper. One batch is not worth starting any. */
export function needsHelpers(end: number, total: number | undefined, batchSize: number): boolean {
  return total === undefined ? end >= batchSize : total > batchSize;
}

/**
 * Codes the batches, and gives their results in order. It reads only a few batches ahead, and a
 * result or a failure that is due does not wait for a slow source.
 */
export async function* codeInOrder(job: Job, source: AsyncIterable<Task>): AsyncGenerator<Packed> {
  const tasks = source[Symbol.asyncIterator]();
  const coders = new Coders(job);
  const results: Promise<Packed>[] = [];
  let before = 0;
  try {
    for (;;) {
      const next = tasks.next();
      // If a result fails first, nobody waits for this one.
      next.catch(() => {});
      while (results.length > 0 && (await settlesFirst(results[0], next))) yield* results.splice(0, 1);
      const { done, value } = await next;
      if (done) break;

      const { batch, progress, workers } = value;
      if (workers === 1) {
        yield codeBatch(batch, job.workspace.stage(before, progress));
      } else {
        if (results.length === BATCHES_PER_WORKER * workers) yield* results.splice(0, 1);
        results.push(coders.code(await coders.idle(workers), batch, progress - before));
      }
      before = progress;
    }
    yield* results;
  } finally {
    // This waits for a read that is under way, which may never end.
    tasks.return?.().catch(() => {});
  }
}

function settlesFirst(result: Promise<unknown>, other: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const first = (): void => resolve(true);
    const second = (): void => resolve(false);
    result.then(first, first);
    other.then(second, second);
  });
}

/** The job's helpers, each with one batch at most, and the sum of their progress. */
class Coders {
  readonly #job: Job;
  readonly #busy = new Map<Helper, Promise<unknown>>();
  #hired = 0;
  #fraction = 0;

  constructor(job: Job) {
    this.#job = job;
  }

  /** A helper with no batch. A new one starts only if all are busy, and there are fewer than `most`. */
  async idle(most: number): Promise<Helper> {
    if (this.#busy.size === most) await Promise.race(this.#busy.values());
    this.#hired = Math.max(this.#hired, this.#busy.size + 1);
    return this.#job.helpers(this.#hired).find((helper) => !this.#busy.has(helper)) as Helper;
  }

  /** Codes a batch that makes up `share` of the job's progress. */
  code(helper: Helper, batch: Batch, share: number): Promise<Packed> {
    let counted = 0;
    const count = (fraction: number): void => {
      this.#fraction += share * (fraction - counted);
      counted = fraction;
    };
    const result = helper.run("codeBatch", [batch], (fraction, phase) => {
      count(fraction);
      this.#job.report(this.#fraction, phase);
    });
    // A failure comes out when it is this result's turn.
    const over = result
      .catch(() => {})
      .then(() => {
        count(1);
        this.#busy.delete(helper);
      });
    this.#busy.set(helper, over);
    return result;
  }
}
