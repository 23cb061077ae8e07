import type { SentSource } from "../../lib/contract/protocol.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Coding } from "../../lib/plans/coding.ts";
import type { Helper, Job } from "../job.ts";
import type { Spool } from "../sources/spool.ts";

/** Consecutive blocks to encode, or frames to decode. */
export interface Batch {
  readonly plan: Coding;
  /** The job's progress once this batch and all before it are done. */
  readonly progress: number;
  /** Gives its bytes, once it has its turn. If they came from a stream, it is the spool in which they wait. */
  readonly source: Pick<Spool, "handOver"> & Partial<Spool>;
  /** It makes up `share` of the progress. `onWrite` is called in the order of the batches. */
  code(worker: Helper, source: SentSource, share: number): Promise<{ bytes: Bytes; onWrite?(): void }>;
}

/** Codes the batches and writes their results in order. A failure that is due does not wait for a slow source. */
export function codeInOrder(job: Job, batches: AsyncIterable<Batch>): Promise<void> {
  /** Codes a batch, and returns the function that writes its result. */
  const code = async ({ plan, source, code }: Batch, share: number): Promise<() => Promise<void>> => {
    const { bytes, onWrite } = await job.borrow(plan.needs, async ([worker]) =>
      code(worker, await source.handOver(), share),
    );
    const result = job.spool();
    await result.add(bytes, true);
    await source.free?.();
    return async () => {
      onWrite?.();
      const isTaken = job.sink.destination !== "stream" && result.bytes.held === result.size;
      await (isTaken ? job.sink.append(result.bytes.take()) : job.sink.pour(result));
      await result.free();
    };
  };

  const run = async (fail: (error: unknown) => void): Promise<void> => {
    const coding = new Set<Promise<unknown>>();
    const writes: Promise<void>[] = [];
    let before = 0;
    for await (const batch of batches) {
      while (writes.length >= batch.plan.batches) await writes.shift();
      while (coding.size >= batch.plan.workers) await Promise.race(coding);
      const coded = code(batch, batch.progress - before);
      before = batch.progress;
      // Its failure comes out when the batches before it are written.
      const over: Promise<unknown> = coded.catch(() => {}).then(() => coding.delete(over));
      coding.add(over);
      const written = Promise.resolve(writes.at(-1)).then(async () => (await coded)());
      written.catch(fail);
      writes.push(written);
    }
    await writes.at(-1);
  };
  return new Promise((resolve, reject) => void run(reject).then(resolve, reject));
}
