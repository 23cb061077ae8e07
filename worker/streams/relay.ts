// A job whose source or result is a stream. This worker gathers each stream, has the pool run the job
// on what it gathered, and then feeds the reader. So the job's turn waits for nobody.

import type { Output } from "../../lib/contract/jobs.ts";
import type { SentSequences, SentSource, Target, Work } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import { identifyHead } from "../../lib/formats/identify.ts";
import { Place } from "../../lib/formats/place.ts";
import { checkFileSize } from "../../lib/formats/sequence-file.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { type PlannerName, planners } from "../../lib/plans/operations.ts";
import { textOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { checkSize, demandOf, firstPlan } from "../jobs/plans.ts";
import { isStorageRefusal } from "../scratch.ts";
import { readChunks } from "../sources/open.ts";
import type { Spool } from "../sources/spool.ts";

/** The share of the progress that gathering takes. */
const GATHER_SHARE = 0.05;

/** A stream that is longer than this share of the limit waits in a file, and leaves the memory to a plan in blocks. */
const HELD_SHARE = 1 / 8;

/** So much of a stream of sequences is parsed as it comes, so that a wrong file is refused before it fills the disk. */
const HEAD_BYTES = 1 << 20;

export async function relay(job: Job, { name, args, target }: Work & { target: Target }): Promise<unknown> {
  // A job's source or collection is its first argument.
  const first = args[0] as SentSource | SentSequences;
  const files = "parts" in first ? first.parts.filter((part) => part.type !== "sequences") : [first];
  const streams = files.filter((source) => source.type === "stream");
  const gathered = streams.length > 0 ? GATHER_SHARE : 0;
  const spools: Spool[] = [];
  for (const [at, source] of streams.entries()) {
    const report = portion(portion(job.report, 0, gathered), at / streams.length, (at + 1) / streams.length);
    const check = source === first ? textCheck(job, name) : sequencesCheck(files.indexOf(source));
    spools.push(await gather(job, source, report, check));
  }

  const isStreamed = target.destination === "stream";
  const file = isStreamed ? await job.scratch.reserve().catch(unlessRefused) : target.file;
  const result = await job.borrow(job.limits, async ([worker]) => {
    for (const [at, source] of streams.entries()) Object.assign(source, await spools[at].handOver());
    return worker.forward({ name, args, target: { ...target, file } }, 1 - gathered);
  });
  for (const spool of spools) await spool.free();
  if (!isStreamed) return result;

  const { bytes, size } = result as Output;
  const waiting = job.spool();
  await waiting.add(bytes, true);
  await job.sink.pour(file && bytes.length < size ? { ...(await job.scratch.open(file)), size } : waiting);
  return job.sink.finish();
}

/** Looks at a stream that has grown by `added` bytes, and throws to refuse it. */
type Check = (spool: Spool, added: number) => void;

function gather(job: Job, source: SentSource, report: Report, check: Check): Promise<Spool> {
  return readChunks(job, source, report, async (chunks) => {
    const spool = job.spool();
    for await (const chunk of chunks) {
      await spool.add(chunk);
      check(spool, chunk.length);
      if (spool.size > HELD_SHARE * job.limits.memoryBytes) await spool.spill();
    }
    return spool;
  });
}

function textCheck(job: Job, name: string): Check {
  return ({ size }) => {
    checkSize(demandOf(job, textOf(size)));
    firstPlan<unknown>(job, planners[name as PlannerName], textOf(size), true);
  };
}

/** How many letters a file holds shows only when it is parsed. `file` is its place among the call's files. */
function sequencesCheck(file: number): Check {
  const place = new Place(undefined, file + 1);
  return (spool, added) => {
    checkFileSize(spool.size, place);
    if (spool.size < HEAD_BYTES || spool.size - added >= HEAD_BYTES) return;
    const head = new Uint8Array(HEAD_BYTES);
    spool.read(head, 0);
    const { format, gzipped } = identifyHead(head);
    if (format === "ebwt" || format === "sequence-index") return;
    // Gzip can make it a thousand times as long.
    new SequenceReader({}).openFile(place).write(gzipped ? head.subarray(0, HEAD_BYTES / 64) : head);
  };
}

function unlessRefused(error: unknown): undefined {
  if (!isStorageRefusal(error)) throw error;
}
