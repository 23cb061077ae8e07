import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import { release } from "../../lib/memory/allocate.ts";
import type { Job } from "../job.ts";
import { blobInput } from "./files.ts";
import {
  CHUNK_BYTES,
  fill,
  gather,
  type Input,
  inputOfRanges,
  memoryInput,
  type OpenSource,
  rangeOf,
} from "./input.ts";

/** Progress through a stream, whose size nobody knows, is at one half after this many bytes. */
const TYPICAL_STREAM_BYTES = 1 << 26;

/** Progress through a stream is at this when it is as long as its `sizeHint`. */
const HINTED_SHARE = 0.98;

/** Opens a source for as long as `space` lasts. Only a resident worker meets a stream. */
export async function openSource(job: Job, source: SentSource, space = job.scratch): Promise<OpenSource> {
  switch (source.type) {
    case "bytes":
      return memoryInput(source.bytes);
    case "text":
      return memoryInput(new TextEncoder().encode(source.text));
    case "blob":
      return blobInput(source.blob);
    case "file":
      return openSource(job, await job.ask("file", source.file));
    case "range":
      return rangeInput(job, source);
    case "stream":
      return { sizeHint: source.sizeHint, chunks: () => streamChunks(job, source.stream) };
    case "scratch": {
      const file = await space.open(source.file);
      // A result may need the quota that this copy takes. Chromium gives it back only when the file is closed.
      return inputOfRanges([rangeOf(file.resize(source.size))], () => {
        file.resize(0);
        return file.close();
      });
    }
  }
}

/** The source of a job in the pool. */
export function openInput(job: Job, source: SentSource): Promise<Input> {
  return openSource(job, source) as Promise<Input>;
}

/** Lets `use` read a source of any size. A chunk is valid only until the next one is asked for. */
export async function readChunks<T>(
  job: Job,
  source: SentSource,
  report: Report,
  use: (chunks: AsyncIterable<Uint8Array>, about: Pick<OpenSource, "name" | "size">) => Promise<T>,
): Promise<T> {
  async function* reported(open: OpenSource): AsyncGenerator<Uint8Array> {
    let done = 0;
    report("reading", 0, 1);
    for await (const chunk of open.chunks()) {
      job.throwIfOver();
      done += chunk.length;
      yield chunk;
      report("reading", progressThrough(open, done), 1);
    }
  }
  const space = job.scratch.part();
  try {
    const open = await openSource(job, source, space);
    return await use(reported(open), open);
  } finally {
    await space.clear();
  }
}

/** The memory that a source takes of the limit. */
export function gatheredBytes(source: SentSequences["parts"][number]): number {
  return source.type === "bytes" && source.isGathered ? source.bytes.length : 0;
}

/** The progress after `done` bytes of a source. A stream's keeps rising, however long it turns out. */
export function progressThrough({ size, sizeHint }: OpenSource, done: number): number {
  if (size) return done / size;
  if (!sizeHint) return done / (done + TYPICAL_STREAM_BYTES);
  return done <= sizeHint ? (HINTED_SHARE * done) / sizeHint : 1 - ((1 - HINTED_SHARE) * sizeHint) / done;
}

/** A file that the client reads for us. Even an empty one is read, as it may be missing. */
function rangeInput(job: Job, { file, start, size, name }: SentSource & { type: "range" }): Input {
  async function* chunks(from = 0, length = size): AsyncGenerator<Uint8Array> {
    for (let at = 0; at === 0 || at < length; at += CHUNK_BYTES) {
      const chunk = await job.ask("read", file, start + from + at, Math.min(CHUNK_BYTES, length - at));
      yield chunk;
      release(chunk);
    }
  }
  return {
    name,
    size,
    place: "file",
    chunks,
    part: (at, length) => ({ type: "range", file, start: start + at, size: length }),
    read: (into, at) => fill(into, chunks(at, into.length)),
    whole: (report) => gather(size, chunks(), report),
  };
}

/** It reads nothing ahead, so a call that waits for its reader holds one chunk at most. */
async function* streamChunks({ ask, throwIfOver }: Job, stream: number): AsyncGenerator<Uint8Array> {
  for (let chunk = await ask("pull", stream); chunk; chunk = await ask("pull", stream)) {
    throwIfOver();
    yield chunk;
    release(chunk);
  }
}
