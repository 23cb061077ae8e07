import type { ByteFile, ByteSource } from "../../lib/contract/io.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { type Report, silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Chunks } from "../../lib/formats/sequence-file.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { chunksIn } from "../../lib/memory/arrays.ts";
import { joinRanges, memoryFile, type SourceRange, sourceOf } from "../../lib/memory/files.ts";

export const CHUNK_BYTES = 1 << 22;

/** Any source, while it is read. */
export interface OpenSource {
  /** The name of the file, if it is one. */
  readonly name?: string | undefined;
  /** The number of its bytes. A stream has only a hint, which may be wrong. */
  readonly size?: number;
  readonly sizeHint?: number | undefined;
  /** Its bytes; for a stream, only once. A chunk is valid only until the next one is asked for. */
  chunks(): Chunks;
}

/** A source that is no stream, for work that reads it whole or at any offset. */
export interface Input extends OpenSource, ByteSource {
  readonly size: number;
  /** Where it is: in a file of the user's or of the store, in memory, or in a scratch file. */
  readonly place: "file" | "memory" | "scratch";
  /** A part of it that any worker can read, if it is in a `file`. */
  readonly part?: (at: number, length: number) => SentSource;
  /** All of it. Unless it lies in a `file`, this is now the only copy. */
  whole(report: Report): Bytes | Promise<Bytes>;
}

export const isInput = (source: OpenSource): source is Input => "place" in source;

export function memoryInput(bytes: Bytes): Input {
  const chunks = () => chunksIn(bytes, CHUNK_BYTES);
  return { ...sourceOf(memoryFile(bytes)), place: "memory", chunks, whole: () => bytes };
}

export function rangeOf(file: ByteFile): SourceRange {
  return { source: sourceOf(file), from: 0, to: file.size };
}

/** The ranges as one input. Once it has been read whole, `free` gives up what they lie in. */
export function inputOfRanges(ranges: SourceRange[], free: () => void | Promise<void>): Input {
  let source = joinRanges(ranges);
  let bytes: Bytes | undefined;
  return {
    size: source.size,
    place: "scratch",
    read: (into, at) => source.read(into, at),
    chunks: () => chunksOf(source),
    async whole() {
      if (bytes) return bytes;
      bytes = await gather(source.size, chunksOf(source));
      source = memoryInput(bytes);
      await free();
      return bytes;
    },
  };
}

/** A file's bytes, in order. A chunk is valid only until the next one is asked for. */
export async function* chunksOf(file: ByteFile | ByteSource): AsyncGenerator<Uint8Array> {
  const buffer = allocate(Uint8Array, Math.min(file.size, CHUNK_BYTES));
  for (let at = 0; at < file.size; at += buffer.length) {
    const chunk = buffer.subarray(0, file.size - at);
    await file.read(chunk, at);
    yield chunk;
  }
  release(buffer);
}

export async function fill(into: Uint8Array, chunks: Chunks, report = silent): Promise<void> {
  let at = 0;
  for await (const chunk of chunks) {
    into.set(chunk, at);
    at += chunk.length;
    report("reading", at, into.length);
  }
}

/** The chunks in one array, which no file or stream has seen. */
export async function gather(size: number, chunks: Chunks, report?: Report): Promise<Bytes> {
  const bytes = allocate(Uint8Array, size);
  await fill(bytes, chunks, report);
  return bytes;
}
