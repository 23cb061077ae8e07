import type { SentSource } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { release } from "../../lib/memory/allocate.ts";
import { sourceOf } from "../../lib/memory/files.ts";
import type { Job } from "../job.ts";
import { blobChunks, blobSource, CHUNK_BYTES, wholeBlob } from "./files.ts";
import { chunksOf, type Input, inputOfRanges, memoryInput } from "./input.ts";

/** Progress through a stream, whose size nobody knows, is at one half after this many bytes. */
const TYPICAL_STREAM_BYTES = 1 << 26;

/** Progress through a stream is at this when it is as long as its `sizeHint`. */
const HINTED_SHARE = 0.98;

/** What is known of a source before it is read. */
export interface About {
  /** The name of the file, if it is one. */
  readonly name?: string;
  /** The number of its bytes, unless it is a stream. */
  readonly size?: number;
}

/** Any source, while it is read. */
export interface OpenSource extends About {
  /** What a stream is expected to give, which may be wrong. */
  readonly sizeHint?: number | undefined;
  /** The same bytes, to read whole or at any offset. A stream has only chunks. */
  readonly input?: Input;
  /** Its bytes; for a stream, only once. A chunk is valid only until the next one is asked for. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Opens a source for as long as `space` lasts. Only a resident worker meets a stream. */
export async function openSource(job: Job, source: SentSource, space = job.scratch): Promise<OpenSource> {
  switch (source.type) {
    case "bytes":
      return openBytes(source.bytes);
    case "text":
      return openBytes(new TextEncoder().encode(source.text));
    case "blob":
      return openBlob(source.blob);
    case "file":
      return openBlob(await job.file(source.file));
    case "stream":
      return { sizeHint: source.sizeHint, chunks: () => streamChunks(job, source.stream) };
    case "scratch": {
      const { size } = source;
      const file = await space.open(source.file);
      const copy = { source: sourceOf(file.resize(size)), from: 0, to: size };
      // A result may need the quota that this copy takes. Chromium gives it back only when the file is closed.
      const input = inputOfRanges([copy], () => {
        file.resize(0);
        return file.close();
      });
      return { size, input, chunks: () => chunksOf(input) };
    }
  }
}

/** The source of a job in the pool. */
export async function openInput(job: Job, source: SentSource): Promise<Input> {
  return (await openSource(job, source)).input as Input;
}

/** Lets `use` read a source of any size. A chunk is valid only until the next one is asked for. */
export async function readChunks<T>(
  job: Job,
  source: SentSource,
  report: Report,
  use: (chunks: AsyncIterable<Uint8Array>, about: About) => Promise<T>,
): Promise<T> {
  const space = job.scratch.part();
  try {
    const open = await openSource(job, source, space);
    return await use(reported(open, report), { name: open.name, size: open.size });
  } finally {
    await space.clear();
  }
}

/** The memory that a source takes of the limit. */
export function gatheredBytes(source: { type: string; isGathered?: boolean; bytes?: Bytes }): number {
  return source.isGathered ? (source.bytes?.length ?? 0) : 0;
}

/** The progress after `done` bytes of a source. A stream's keeps rising, however long it turns out. */
export function progressThrough({ size, sizeHint }: OpenSource, done: number): number {
  if (size) return done / size;
  if (!sizeHint) return done / (done + TYPICAL_STREAM_BYTES);
  return done <= sizeHint ? (HINTED_SHARE * done) / sizeHint : 1 - ((1 - HINTED_SHARE) * sizeHint) / done;
}

async function* reported(open: OpenSource, report: Report): AsyncGenerator<Uint8Array> {
  let done = 0;
  report("reading", 0, 1);
  for await (const chunk of open.chunks()) {
    done += chunk.length;
    yield chunk;
    report("reading", progressThrough(open, done), 1);
  }
}

function openBytes(bytes: Bytes): OpenSource {
  return {
    input: memoryInput(bytes),
    size: bytes.length,
    async *chunks() {
      for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
        yield bytes.subarray(start, start + CHUNK_BYTES);
      }
    },
  };
}

function openBlob(blob: Blob): OpenSource {
  return {
    name: (blob as Partial<File>).name,
    size: blob.size,
    input: { ...blobSource(blob), place: "file", blob, whole: (report) => wholeBlob(blob, report) },
    chunks: () => blobChunks(blob),
  };
}

/** It reads nothing ahead, so a call that waits for its reader holds one chunk at most. */
async function* streamChunks(job: Job, stream: number): AsyncGenerator<Uint8Array> {
  for (let chunk = await job.pull(stream); chunk; chunk = await job.pull(stream)) {
    job.signal.throwIfAborted();
    yield chunk;
    release(chunk);
  }
}
