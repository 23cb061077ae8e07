import { fileFailure } from "../../lib/contract/failures.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { release } from "../../lib/memory/allocate.ts";
import { Files } from "../../lib/store/files.ts";
import type { Job } from "../job.ts";
import { blobChunks, blobSource, CHUNK_BYTES, wholeBlob } from "./files.ts";
import { type Input, memoryInput } from "./input.ts";

/** Any source, while it is read. */
export interface OpenSource {
  /** The name of the file, if it is one. */
  readonly name?: string;
  /** The number of bytes that `chunks` gives, unless it is a stream. */
  readonly size?: number;
  /** What a stream is expected to give, which may be wrong. */
  readonly sizeHint?: number | undefined;
  /** The same bytes, to read whole or at any offset. A stream has only chunks. */
  readonly input?: Input;
  /** Its bytes; for a stream, only once. A chunk is valid only until the next one is asked for. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Opens a source for as long as `use` runs. */
export async function withSource<T>(
  job: Job,
  source: SentSource,
  use: (open: OpenSource) => Promise<T>,
): Promise<T> {
  switch (source.type) {
    case "bytes":
      return use(openBytes(source.bytes));
    case "text":
      return use(openBytes(new TextEncoder().encode(source.text)));
    case "blob":
      return use(openBlob(source.blob));
    case "handle":
      return use(openBlob(await source.handle.getFile().catch(fileFailure)));
    case "stream":
      return use({ sizeHint: source.sizeHint, chunks: () => streamChunks(job, source.stream) });
    case "stored":
      return (await Files.open(source.namespace)).read(source.name, (file) => use(openBlob(file)));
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

/** Asks for each batch while the one before it is used. */
async function* streamChunks(job: Job, stream: number): AsyncGenerator<Uint8Array> {
  let batch = await job.pull(stream);
  while (batch) {
    const next = job.pull(stream);
    // If the job fails first, nobody waits for this one.
    next.catch(() => {});
    yield batch;
    release(batch);
    batch = await next;
  }
}
