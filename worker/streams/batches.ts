// The tasks of compression. Each reads its own batch, so a call that waits for its turn holds none of a file.

import { FRAME_HEADER_BYTES, MIN_BLOCK_SIZE, type OutputBound } from "../../lib/contract/compression.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { FrameReader } from "../../lib/core/compression/frame-reader.ts";
import { decodeFrame, encodeFrame, framesIn } from "../../lib/core/compression/frames.ts";
import { release } from "../../lib/memory/allocate.ts";
import { join } from "../../lib/memory/arrays.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import { type Coding, decompressWays, LEAST_BATCH_BYTES } from "../../lib/plans/coding.ts";
import { textOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { firstPlan } from "../jobs/plans.ts";
import { openInput, openSource } from "../sources/open.ts";

/** The frames of consecutive blocks, and a copy of their headers. */
export async function encodeBatch(
  job: Job,
  source: SentSource,
  blockSize: number,
  firstIndex: number,
): Promise<{ bytes: Bytes; headers: Bytes }> {
  const text = await (await openInput(job, source)).whole(silent);
  const count = Math.ceil(text.length / blockSize);
  const frames = Array.from({ length: count }, (_, at) => {
    const block = text.subarray(at * blockSize, (at + 1) * blockSize);
    return encodeFrame(block, firstIndex + at, job.workspace.stage(at / count, (at + 1) / count));
  });
  release(text);
  return {
    headers: join(frames.map((frame) => frame.subarray(0, FRAME_HEADER_BYTES))),
    bytes: joined(frames),
  };
}

/** The blocks of frames that a `FrameReader` has checked. */
export async function decodeBatch(job: Job, source: SentSource): Promise<{ bytes: Bytes }> {
  const data = await (await openInput(job, source)).whole(silent);
  const blocks = [...framesIn(data)].map((frame, at, { length }) =>
    decodeFrame(frame, job.workspace.stage(at / length, (at + 1) / length)),
  );
  release(data);
  return { bytes: joined(blocks) };
}

function joined(parts: Bytes[]): Bytes {
  return parts.length === 1 ? parts[0] : join(parts);
}

/** Throws if a block is too large for the limit. Until a header has come, `blockSize` is 0. */
export function decodingPlan(job: Job, size: number, blockSize: number): Coding {
  return firstPlan(job, decompressWays, { ...textOf(size), blockSize: blockSize || MIN_BLOCK_SIZE }).method;
}

export interface Survey {
  /** The largest block size, and the decoded length. */
  blockSize: number;
  total: number;
  /** For each batch, its length and then its decoded length. */
  batches: Uint32Array;
}

/** Cuts a compressed file into batches. Reading is far quicker than decoding, so a cut or an excess is refused early. */
export async function surveyFrames(job: Job, source: SentSource, bound: OutputBound): Promise<Survey> {
  const open = await openSource(job, source);
  const reader = new FrameReader(bound, open.size);
  const batches = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);
  let start = { read: 0, total: 0 };
  let end = start;
  const cut = (): void => {
    batches.append(Uint32Array.of(end.read - start.read, end.total - start.total));
    start = end;
  };
  for await (const chunk of open.chunks()) {
    for (const _ of reader.read(chunk)) {
      end = { read: reader.bytesRead, total: reader.total };
      if (end.total - start.total >= LEAST_BATCH_BYTES) cut();
    }
    decodingPlan(job, reader.total, reader.blockSize);
  }
  reader.finish();
  if (end !== start) cut();
  return { blockSize: reader.blockSize, total: reader.total, batches: batches.take() };
}
