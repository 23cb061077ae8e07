import { checkLength } from "../../lib/contract/limits.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import type { Job } from "../job.ts";
import { type OpenSource, withSource } from "./open.ts";

/** Progress through a stream, whose size nobody knows, is at one half after this many bytes. */
const TYPICAL_STREAM_BYTES = 1 << 26;

/** What is known of a source before it is read. */
export type About = Pick<OpenSource, "name" | "size">;

/** Lets `use` read a source of any size. A chunk is valid only until the next one is asked for. */
export function readChunks<T>(
  job: Job,
  source: SentSource,
  report: Report,
  use: (chunks: AsyncIterable<Uint8Array>, about: About) => Promise<T>,
): Promise<T> {
  return withSource(job, source, (open) => use(reported(open, report), { name: open.name, size: open.size }));
}

/** All of a source, in a buffer of its own. One that is too long for a transform is refused. */
export function readText(job: Job, source: SentSource, report: Report): Promise<Bytes> {
  return withSource(job, source, async (open) => {
    checkLength(open.size ?? 0);
    report(0, "reading");
    return open.whole?.(report) ?? gather(reported(open, report), checkLength);
  });
}

/** The progress after `done` bytes of `size`, which a stream does not have. */
export function fractionOf(done: number, size: number | undefined): number {
  return done / (size || done + TYPICAL_STREAM_BYTES);
}

async function* reported(open: OpenSource, report: Report): AsyncGenerator<Uint8Array> {
  let done = 0;
  report(0, "reading");
  for await (const chunk of open.chunks()) {
    done += chunk.length;
    yield chunk;
    report(fractionOf(done, open.size), "reading");
  }
}

/** Blocks grow from small, so a short stream is cheap, to large enough for `release` to free them. */
const FIRST_BLOCK_BYTES = 1 << 12;
const LARGEST_BLOCK_BYTES = 1 << 25;

/** Joins chunks of unknown total size. Each block is freed once it is copied, so memory never doubles. */
export async function gather(
  chunks: AsyncIterable<Uint8Array>,
  checkSize?: (size: number) => void,
): Promise<Bytes> {
  const blocks: Bytes[] = [];
  let room = new Uint8Array(0);
  let size = 0;
  for await (let chunk of chunks) {
    size += chunk.length;
    checkSize?.(size);
    while (chunk.length > 0) {
      if (room.length === 0) {
        room = allocate(Uint8Array, Math.min(FIRST_BLOCK_BYTES + size, LARGEST_BLOCK_BYTES));
        blocks.push(room);
      }
      const part = chunk.subarray(0, room.length);
      room.set(part);
      room = room.subarray(part.length);
      chunk = chunk.subarray(part.length);
    }
  }

  const text = allocate(Uint8Array, size);
  let filled = 0;
  for (const block of blocks) {
    const part = block.subarray(0, size - filled);
    text.set(part, filled);
    filled += part.length;
    release(block);
  }
  return text;
}
