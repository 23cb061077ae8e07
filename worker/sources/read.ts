import { checkLength } from "../../lib/contract/limits.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { Job } from "../job.ts";
import { type OpenSource, withSource } from "./open.ts";

/** Progress through a stream, whose size nobody knows, is at one half after this many bytes. */
const TYPICAL_STREAM_BYTES = 1 << 26;

/** Progress through a stream is at this when it is as long as its `sizeHint`. */
const HINTED_SHARE = 0.98;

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

/** All of a source, in a buffer of its own. One that is too long for a transform, or for the limit, is refused. */
export function readText(job: Job, source: SentSource, report: Report): Promise<Bytes> {
  return withSource(job, source, async (open) => {
    const check = (size: number): void => {
      checkLength(size);
      job.admit(size);
    };
    check(open.size ?? 0);
    report(0, "reading");
    return open.input?.whole(report) ?? gather(reported(open, report), check);
  });
}

/** The progress after `done` bytes of a source. A stream's keeps rising, however long it turns out. */
export function progressThrough({ size, sizeHint }: OpenSource, done: number): number {
  if (size) return done / size;
  if (!sizeHint) return done / (done + TYPICAL_STREAM_BYTES);
  return done <= sizeHint ? (HINTED_SHARE * done) / sizeHint : 1 - ((1 - HINTED_SHARE) * sizeHint) / done;
}

/** A source's chunks, with the progress of reading them. */
export async function* reported(open: OpenSource, report: Report): AsyncGenerator<Uint8Array> {
  let done = 0;
  report(0, "reading");
  for await (const chunk of open.chunks()) {
    done += chunk.length;
    yield chunk;
    report(progressThrough(open, done), "reading");
  }
}

/** Joins chunks of unknown total size. */
export async function gather(
  chunks: AsyncIterable<Uint8Array>,
  checkSize?: (size: number) => void,
): Promise<Bytes> {
  const bytes = new GrowingArray<Bytes>(Uint8Array);
  for await (const chunk of chunks) {
    checkSize?.(bytes.length + chunk.length);
    bytes.append(chunk);
  }
  return bytes.take();
}
