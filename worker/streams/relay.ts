// A job whose source or result is a stream. This worker gathers each stream, has the pool run the job
// on what it gathered, and then feeds the reader. So the job's turn waits for nobody.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Output } from "../../lib/contract/jobs.ts";
import type { SentSequences, SentSource, Target, Work } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import { identifyHead } from "../../lib/formats/identify.ts";
import { MAX_FILE_BYTES } from "../../lib/formats/limits.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { type PlannerName, planners } from "../../lib/plans/operations.ts";
import { type Planner, plansOf, refusalOf, textOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { checkSize, demandOf } from "../jobs/plans.ts";
import { isStorageRefusal } from "../scratch.ts";
import { readChunks } from "../sources/open.ts";
import type { Spool } from "../sources/spool.ts";
import { pour, READER_CHUNK_BYTES } from "./pour.ts";

/** The share of the progress that gathering takes. */
const GATHER_SHARE = 0.05;

/** A stream that is longer than this share of the limit waits in a file, and leaves the memory to a plan in blocks. */
const HELD_SHARE = 1 / 8;

/** So much of a stream of sequences is parsed as it comes, so that a wrong file is refused before it fills the disk. */
const HEAD_BYTES = 1 << 20;

export async function relay(job: Job, { name, args, target }: Work & { target: Target }): Promise<unknown> {
  const lists = [args, ...args.map((arg) => (arg as Partial<SentSequences> | undefined)?.parts ?? [])];
  const streams = lists.flatMap((list, level) =>
    (list as Partial<SentSource>[])
      .filter((part) => part?.type !== ("sequences" as string))
      .flatMap((source, file) =>
        source?.type === "stream" ? [{ source, file: level > 0 ? file : undefined }] : [],
      ),
  );
  const gathered = streams.length > 0 ? GATHER_SHARE : 0;
  const spools: Spool[] = [];
  for (const [index, { source, file }] of streams.entries()) {
    const report = portion(
      job.report,
      (gathered * index) / streams.length,
      (gathered * (index + 1)) / streams.length,
    );
    const check = file === undefined ? textCheck(job, name) : sequencesCheck(file);
    spools.push(await gather(job, source as SentSource, report, check));
  }

  const isStreamed = target.destination === "stream";
  const file = isStreamed ? await job.scratch.reserve().catch(unlessRefused) : target.file;
  const result = await job.borrow(job.limits, async ([worker]) => {
    for (const [index, { source }] of streams.entries())
      Object.assign(source, await spools[index].handOver());
    return worker.forward({ name, args, target: { ...target, file } }, portion(job.report, gathered, 1));
  });
  for (const spool of spools) await spool.free();
  if (!isStreamed) return result;

  const { bytes, size } = result as Output;
  if (file && bytes.length < size) {
    const waiting = await job.scratch.open(file);
    for (let at = 0; at < size; at += READER_CHUNK_BYTES) {
      const chunk = allocate(Uint8Array, Math.min(READER_CHUNK_BYTES, size - at));
      waiting.read(chunk, at);
      await job.sink.append(chunk);
    }
  } else {
    const waiting = job.spool();
    await waiting.add(bytes, true);
    await pour(waiting, job.sink);
  }
  return job.sink.finish();
}

/** Looks at a stream that has grown by `added` bytes, and throws to refuse it. */
type Check = (spool: Spool, added: number) => void | Promise<void>;

function gather(job: Job, source: SentSource, report: Report, check: Check): Promise<Spool> {
  return readChunks(job, source, report, async (chunks) => {
    const spool = job.spool();
    for await (const chunk of chunks) {
      await spool.add(chunk);
      await check(spool, chunk.length);
      if (spool.size > HELD_SHARE * job.limits.memoryBytes) await spool.spill();
    }
    return spool;
  });
}

function textCheck(job: Job, name: string): Check {
  const planner: Planner<unknown> = planners[name as PlannerName];
  return ({ size }) => {
    const demand = demandOf(job, textOf(size));
    checkSize(demand);
    if (plansOf(planner(demand), job.limits).length === 0)
      throw refusalOf(planner, demand, { isUnfinished: true });
  };
}

/** How many letters a file holds shows only when it is parsed. `file` is its place among the call's files. */
function sequencesCheck(file: number): Check {
  return async (spool, added) => {
    if (spool.size > MAX_FILE_BYTES) {
      throw new BbwtError(
        "too-large",
        `A stream is over ${MAX_FILE_BYTES / 2 ** 30} GiB. Split it into parts.`,
      );
    }
    if (spool.size < HEAD_BYTES || spool.size - added >= HEAD_BYTES) return;
    const head = spool.slice(0, HEAD_BYTES);
    const { format, gzipped } = identifyHead(head);
    if (format === "ebwt" || format === "sequence-index") return;
    const enough = new Error("The head has been read.");
    async function* chunks(): AsyncGenerator<Uint8Array> {
      // Gzip can make it a thousand times as long.
      yield gzipped ? head.subarray(0, HEAD_BYTES / 64) : head;
      throw enough;
    }
    await new SequenceReader({ keepCase: true, wholeHeaders: false }, file)
      .addFile(chunks())
      .catch((error) => {
        if (error !== enough) throw error;
      });
  };
}

function unlessRefused(error: unknown): undefined {
  if (!isStorageRefusal(error)) throw error;
}
