import type { ByteFile, ByteSource } from "../../lib/contract/io.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { joinRanges, memoryFile, type SourceRange, sourceOf } from "../../lib/memory/files.ts";
import { CHUNK_BYTES } from "./files.ts";

/** Bytes whose size is known, for work that reads them whole or at any offset. */
export interface Input extends ByteSource {
  /** Where they are: in a file of the user's or of the store, in memory, or in a scratch file. */
  readonly place: "file" | "memory" | "scratch";
  /** The file, if that is where they are. Other workers can read it too. */
  readonly blob?: Blob;
  /** All of it. Unless it lies in a `file`, this is now the only copy. */
  whole(report: Report): Bytes | Promise<Bytes>;
}

export function memoryInput(bytes: Bytes): Input {
  return { ...sourceOf(memoryFile(bytes)), place: "memory", whole: () => bytes };
}

export function rangeOf(bytes: Bytes): SourceRange {
  return { source: sourceOf(memoryFile(bytes)), from: 0, to: bytes.length };
}

/** The ranges as one input. Once it has been read whole, `free` gives up what they lie in. */
export function inputOfRanges(ranges: SourceRange[], free: () => void | Promise<void>): Input {
  let source = joinRanges(ranges);
  let bytes: Bytes | undefined;
  return {
    size: source.size,
    place: "scratch",
    read: (into, at) => source.read(into, at),
    async whole() {
      if (bytes) return bytes;
      const all = allocate(Uint8Array, source.size);
      await copyChunks(source, (chunk, at) => all.set(chunk, at));
      await free();
      source = memoryInput(all);
      bytes = all;
      return all;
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

export async function copyChunks(
  file: ByteFile | ByteSource,
  use: (chunk: Uint8Array, at: number) => void,
): Promise<void> {
  let at = 0;
  for await (const chunk of chunksOf(file)) {
    use(chunk, at);
    at += chunk.length;
  }
}
