// The jobs that pass a source of any length to the sink as it comes: put, compress and decompress.
// The last two cut it into batches, and take a turn in the pool for each.

import { FRAME_HEADER_BYTES, type OutputBound } from "../../lib/contract/compression.ts";
import type { Output } from "../../lib/contract/jobs.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { portion, silent } from "../../lib/contract/report.ts";
import { FrameReader } from "../../lib/core/compression/frame-reader.ts";
import { FrameWriter } from "../../lib/core/compression/frames.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import { WORKER_BYTES } from "../../lib/plans/bounds.ts";
import {
  batchSizeOf,
  blockSizeWithin,
  type Coding,
  compressWays,
  LEAST_BATCH_BYTES,
} from "../../lib/plans/coding.ts";
import { textOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { firstPlan } from "../jobs/plans.ts";
import { type Input, isInput, type OpenSource } from "../sources/input.ts";
import { openSource, progressThrough, readChunks } from "../sources/open.ts";
import { decodeBatch, decodingPlan, encodeBatch, surveyFrames } from "./batches.ts";
import { type Batch, codeInOrder } from "./pipeline.ts";

export function put(job: Job, source: SentSource): Promise<Output> {
  return readChunks(job, source, portion(job.report, 0, 1, "writing"), async (chunks, { size }) => {
    let hasStarted = false;
    for await (const chunk of chunks) {
      // A stream that stays silent keeps no file open.
      if (!hasStarted) await job.sink.start(size ?? 0);
      hasStarted = true;
      job.sink.write(chunk);
    }
    if (!hasStarted) await job.sink.start(0);
    return job.sink.finish();
  });
}

export async function compress(job: Job, givenSize: number | undefined, source: SentSource): Promise<Output> {
  const blockSize = givenSize ?? blockSizeWithin(job.limits);
  const batchSize = batchSizeOf(blockSize);
  const open = await openSource(job, source);
  const planFor = (size: number): Coding =>
    firstPlan(job, compressWays, { ...textOf(size), blockSize }).method;
  const writer = new FrameWriter(blockSize);
  let start = 0;
  const batchOf = (length: number, source: Batch["source"]): Batch => {
    const firstIndex = start / blockSize;
    start += length;
    return {
      source,
      // Until its end, a stream is taken to go on.
      plan: planFor(open.size ?? (length === batchSize ? start + job.limits.workers * batchSize : length)),
      progress: progressThrough(open, start),
      async code(worker, blocks, share) {
        const { bytes, headers } = await worker.run(encodeBatch, [blocks, blockSize, firstIndex], share);
        const onWrite = (): void => {
          for (let at = 0; at < headers.length; at += FRAME_HEADER_BYTES) writer.add(headers.subarray(at));
        };
        return { bytes, onWrite };
      },
    };
  };

  async function* batches(): AsyncGenerator<Batch> {
    if (isInput(open)) {
      for (let at = 0; at < open.size; at += batchSize) {
        const length = Math.min(batchSize, open.size - at);
        yield batchOf(length, partOf(open, at, length));
      }
      // Only reading tells an empty file from one that was deleted.
      if (open.size === 0) await open.whole(job.report);
      return;
    }
    let spool = job.spool();
    for await (let chunk of open.chunks()) {
      while (chunk.length > 0) {
        // Whole blocks never wait for the next chunk, which may be long in coming.
        const wholeBlocks = blockSize * Math.floor((spool.size + chunk.length) / blockSize);
        const part = chunk.subarray(0, Math.min(batchSize, wholeBlocks || batchSize) - spool.size);
        chunk = chunk.subarray(part.length);
        planFor(spool.size + part.length);
        await spool.add(part);
        if (spool.size % blockSize > 0) continue;
        yield batchOf(spool.size, spool);
        spool = job.spool();
      }
    }
    if (spool.size > 0) yield batchOf(spool.size, spool);
  }

  planFor(open.size ?? 0);
  job.report("reading", 0, 1);
  await job.sink.start(0);
  await job.sink.append(copyOf(writer.header));
  await codeInOrder(job, batches());
  await job.sink.append(writer.endMark());
  return job.sink.finish();
}

export async function decompress(job: Job, bound: OutputBound, source: SentSource): Promise<Output> {
  const open = await openSource(job, source);
  job.report("reading", 0, 1);
  await codeInOrder(job, isInput(open) ? fileFrames(job, open, bound) : streamFrames(job, open, bound));
  return job.sink.finish();
}

const decode: Batch["code"] = (worker, frames, share) => worker.run(decodeBatch, [frames], share);

async function* fileFrames(job: Job, input: Input, bound: OutputBound): AsyncGenerator<Batch> {
  const file = await partOf(input, 0, input.size).handOver();
  const { blockSize, total, batches } = await (input.place === "file"
    ? job.borrow({ workers: 1, memoryBytes: WORKER_BYTES }, ([worker]) =>
        worker.run(surveyFrames, [file, bound]),
      )
    : surveyFrames(job, file, bound));
  const plan = decodingPlan(job, total, blockSize);
  await job.sink.start(total);
  for (let index = 0, at = 0, decoded = 0; index < batches.length; index += 2) {
    decoded += batches[index + 1];
    yield { source: partOf(input, at, batches[index]), plan, progress: decoded / total, code: decode };
    at += batches[index];
  }
}

async function* streamFrames(job: Job, open: OpenSource, bound: OutputBound): AsyncGenerator<Batch> {
  const reader = new FrameReader(bound);
  let spool = job.spool();
  let decoded = 0;
  await job.sink.start(0);
  for await (const chunk of open.chunks()) {
    const readBefore = reader.bytesRead;
    const ends = Array.from(reader.read(chunk), (end) => ({ end, total: reader.total }));
    // A frame's header tells what its block will need, so one that is too large is refused before it is gathered.
    const { total, blockSize } = reader;
    const plan = decodingPlan(
      job,
      total + (total < blockSize ? 0 : job.limits.workers * blockSize),
      blockSize,
    );
    let at = 0;
    for (const [index, { end, total }] of ends.entries()) {
      // Whole frames never wait for the next chunk, which may be long in coming.
      if (total - decoded < LEAST_BATCH_BYTES && index < ends.length - 1) continue;
      await spool.add(chunk.subarray(at, end));
      yield { source: spool, plan, progress: progressThrough(open, readBefore + end), code: decode };
      [spool, at, decoded] = [job.spool(), end, total];
    }
    await spool.add(chunk.subarray(at));
  }
  reader.finish();
}

/** A part of an input, for another worker. */
function partOf(input: Input, at: number, length: number): Batch["source"] {
  const handOver = async (): Promise<SentSource> => {
    if (input.part) return input.part(at, length);
    if (length === input.size) return { type: "bytes", bytes: await input.whole(silent) };
    const bytes = allocate(Uint8Array, length);
    await input.read(bytes, at);
    return { type: "bytes", bytes };
  };
  return { handOver };
}
