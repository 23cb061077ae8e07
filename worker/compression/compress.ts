import { BytesList } from "../../lib/contract/lists.ts";
import type { CompressSettings } from "../../lib/contract/protocol.ts";
import { FrameWriter } from "../../lib/core/compression/frames.ts";
import { batchSizeOf, poolSize } from "../../lib/costs/pool.ts";
import { release } from "../../lib/memory/allocate.ts";
import { grow } from "../../lib/memory/arrays.ts";
import type { Job } from "../job.ts";
import type { OpenSource } from "../sources/open.ts";
import { fractionOf } from "../sources/read.ts";
import { codeInOrder, type Task } from "./pool.ts";

/** The compressed form of a source. A chunk is valid only until the next one is asked for. */
export async function* compressed(
  job: Job,
  open: OpenSource,
  settings: CompressSettings,
): AsyncGenerator<Uint8Array> {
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

/** A full batch waits for the byte after it, so that a lone one is known as such and starts no helper. */
async function* blocksOf(job: Job, open: OpenSource, { blockSize }: CompressSettings): AsyncGenerator<Task> {
  const batchSize = batchSizeOf(blockSize);
  const pool = poolSize("compress", blockSize, job.limits);
  let bytes = new Uint8Array(0);
  let start = 0;
  let filled = 0;
  const task = (workers: number): Task => ({
    batch: { bytes: bytes.subarray(0, filled), blockSize, firstIndex: start / blockSize },
    progress: fractionOf(start + filled, open.size),
    workers,
  });

  for await (let chunk of open.chunks()) {
    while (chunk.length > 0) {
      if (filled === batchSize) {
        yield task(pool);
        bytes = new Uint8Array(0);
        start += filled;
        filled = 0;
      }
      const part = chunk.subarray(0, batchSize - filled);
      // A stream's first batch grows as bytes arrive: it may be far shorter than a block.
      const expected = (open.size ?? 2 * start) - start;
      bytes = grow(bytes, Math.max(filled + part.length, Math.min(expected, batchSize)), batchSize);
      bytes.set(part, filled);
      filled += part.length;
      chunk = chunk.subarray(part.length);
    }
  }
  if (filled > 0) yield task(start === 0 ? 1 : pool);
}
