import { FRAME_HEADER_BYTES, HEADER_BYTES } from "../../lib/contract/compression.ts";
import type { DecompressSettings } from "../../lib/contract/protocol.ts";
import { FrameReader } from "../../lib/core/compression/frame-reader.ts";
import type { Frame } from "../../lib/core/compression/frames.ts";
import { release } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import { batchSizeOf, poolSize } from "../../lib/plans/pool.ts";
import type { Job } from "../job.ts";
import type { OpenSource } from "../sources/open.ts";
import { progressThrough } from "../sources/read.ts";
import { codeInOrder, needsHelpers, type Task } from "./pool.ts";

/** What a compressed source stands for. A chunk is valid only until the next one is asked for. */
export async function* decompressed(
  job: Job,
  open: OpenSource,
  settings: DecompressSettings,
  onSize?: (size: number) => void,
): AsyncGenerator<Uint8Array> {
  job.report(0, "reading");
  const total = open.size === undefined ? undefined : await survey(job, open, settings.maxOutputSize);
  if (total !== undefined) onSize?.(total);
  for await (const { bytes } of codeInOrder(job, framesOf(job, open, settings, total))) {
    yield bytes;
    release(bytes);
  }
}

/** The decoded length. Reading is far quicker than decoding, so a cut or an excess is refused early. */
async function survey(job: Job, open: OpenSource, maxOutputSize: number): Promise<number> {
  const reader = new FrameReader(maxOutputSize);
  for await (const chunk of open.chunks()) {
    for (const { payload } of reader.read(chunk)) if (payload.buffer !== chunk.buffer) release(payload);
    admitSoFar(job, reader);
  }
  reader.finish();
  return reader.total;
}

/** A frame's header tells what its block will need, so one that is too large is refused before it is gathered. */
function admitSoFar(job: Job, { total, blockSize }: FrameReader): void {
  if (total > 0) job.admit(total, blockSize);
}

/** The frames in batches. A stream's whole frames never wait for its next chunk, which may be long in coming. */
async function* framesOf(
  job: Job,
  open: OpenSource,
  { maxOutputSize }: DecompressSettings,
  total: number | undefined,
): AsyncGenerator<Task> {
  const reader = new FrameReader(maxOutputSize);
  const frames: Frame[] = [];
  let start = 0;
  let end = 0;
  let bytesRead = HEADER_BYTES;
  const take = (): Task => {
    const { blockSize } = reader;
    admitSoFar(job, reader);
    start = end;
    return {
      batch: { frames: frames.splice(0) },
      progress: total === undefined ? progressThrough(open, bytesRead) : end / total,
      workers: needsHelpers(end, total, batchSizeOf(blockSize))
        ? poolSize("decompress", blockSize, job.limits)
        : 1,
    };
  };

  for await (const chunk of open.chunks()) {
    for (const frame of reader.read(chunk)) {
      frames.push(
        frame.payload.buffer === chunk.buffer ? { ...frame, payload: copyOf(frame.payload) } : frame,
      );
      end += frame.length;
      bytesRead += FRAME_HEADER_BYTES + frame.payload.length;
      if (end - start === batchSizeOf(reader.blockSize)) yield take();
    }
    admitSoFar(job, reader);
    if (total === undefined && frames.length > 0) yield take();
  }
  reader.finish();
  if (frames.length > 0) yield take();
}
