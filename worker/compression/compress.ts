import { BytesList } from "../../lib/contract/lists.ts";
import type { CompressSettings } from "../../lib/contract/protocol.ts";
import { FrameWriter } from "../../lib/core/compression/frames.ts";
import { release } from "../../lib/memory/allocate.ts";
import { grow } from "../../lib/memory/arrays.ts";
import { batchSizeOf, poolSize } from "../../lib/plans/pool.ts";
import type { Job } from "../job.ts";
import type { OpenSource } from "../sources/open.ts";
import { progressThrough } from "../sources/read.ts";
import { codeInOrder, needsHelpers, type Task } from "./pool.ts";

/** The compressed form of a source. A chunk is valid only until the next one is asked for. */
export async function* compressed(
  job: Job,
  open: OpenSource,
  settings: CompressSettings,
): AsyncGenerator<Uint8Array> {
  job.admit(open.size ?? 0, settings.blockSize);
  job.report(0, "reading");
  const writer = new FrameWriter(settings.blockSize);
  yield writer.header;
  for await (const frames of codeInOrder(job, blocksOf(job, open, settings))) {
    for (const frame of new BytesList(frames)) writer.add(frame);
    yield frames.bytes;
    release(frames.bytes);
  }
  yield writer.endMark();
}

/** The source in batches. A stream's whole blocks never wait for its next chunk, which may be long in coming. */
async function* blocksOf(job: Job, open: OpenSource, { blockSize }: CompressSettings): AsyncGenerator<Task> {
  const batchSize = batchSizeOf(blockSize);
  const pool = poolSize("compress", blockSize, job.limits);
  let bytes = new Uint8Array(0);
  let start = 0;
  let filled = 0;
  const take = (length: number): Task => {
    const batch = { bytes: bytes.subarray(0, length), blockSize, firstIndex: start / blockSize };
    bytes = bytes.slice(length, filled);
    filled -= length;
    start += length;
    const workers = needsHelpers(start, open.size, batchSize) ? pool : 1;
    return { batch, progress: progressThrough(open, start), workers };
  };

  for await (let chunk of open.chunks()) {
    while (chunk.length > 0) {
      const part = chunk.subarray(0, batchSize - filled);
      job.admit(start + filled + part.length, blockSize);
      // A stream's first batch grows as bytes arrive: it may be far shorter than a block.
      const expected = (open.size ?? 2 * start) - start;
      bytes = grow(bytes, Math.max(filled + part.length, Math.min(expected, batchSize)), batchSize);
      bytes.set(part, filled);
      filled += part.length;
      chunk = chunk.subarray(part.length);
      if (filled === batchSize) yield take(filled);
    }
    if (open.size === undefined && filled >= blockSize) yield take(filled - (filled % blockSize));
  }
  if (filled > 0) yield take(filled);
}
