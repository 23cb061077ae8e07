import type { SentSource } from "../../lib/contract/protocol.ts";
import { asFraction, type Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Coding } from "../../lib/plans/coding.ts";
import type { Helper, Job } from "../job.ts";
import type { Spool } from "../sources/spool.ts";
import { pour } from "./pour.ts";

/** Consecutive blocks to encode, or frames to decode. */
export interface Batch {
  readonly plan: Coding;
  /** The job's progress once this batch and all before it are done. */
  readonly progress: number;
  /** Where its bytes wait, if they came from a stream. */
  readonly spool?: Spool;
  /** Gives its bytes, once it has its turn. */
  take(): Promise<SentSource>;
  /** `onWrite` is called in the order of the batches. */
  code(worker: Helper, source: SentSource, report: Report): Promise<{ bytes: Bytes; onWrite?(): void }>;
}

/** Codes the batches and writes their results in order. A failure that is due does not wait for a slow source. */
export function codeInOrder(job: Job, batches: AsyncIterable<Batch>): Promise<void> {
  let done = 0;
  /** Codes a batch that makes up `share` of the progress. */
  const code = async (batch: Batch, share: number): Promise<() => Promise<void>> => {
    let counted = 0;
    const count = (fraction: number): number => {
      done += share * (fraction - counted);
      counted = fraction;
      return done;
    };
    const { bytes, onWrite } = await job.borrow(batch.plan.needs, async ([worker]) =>
      batch.code(
        worker,
        await batch.take(),
        asFraction((fraction, phase) => job.report(phase, count(fraction), 1)),
      ),
    );
    count(1);
    const result = job.spool();
    await result.add(bytes, true);
    await batch.spool?.free();
    return () => {
      onWrite?.();
      return pour(result, job.sink);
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
