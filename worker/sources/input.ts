import { BbwtError } from "../../lib/contract/errors.ts";
import type { ByteFile, ByteSource } from "../../lib/contract/io.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { memoryFile, sourceOf } from "../../lib/memory/files.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { ScratchSpace } from "../scratch.ts";
import { CHUNK_BYTES } from "./files.ts";
import type { OpenSource } from "./open.ts";
import { reported } from "./read.ts";

/** A source whose size is known, for work that reads it whole or at any offset. */
export interface Input extends ByteSource {
  /** Where its bytes are: in a file of the user's or of the store, in memory, or in a scratch file. */
  readonly place: "file" | "memory" | "scratch";
  /** The file, if that is where they are. Other workers can read it too. */
  readonly blob?: Blob;
  /** All of it. Of an input in memory, this is the only copy. */
  whole(report: Report): Bytes | Promise<Bytes>;
}

export function memoryInput(bytes: Bytes): Input {
  return { ...sourceOf(memoryFile(bytes)), place: "memory", whole: () => bytes };
}

/** What a job says of a stream as its length shows. Both may throw, to refuse it. */
export interface StreamPolicy {
  /** Whether `size` bytes should be in a scratch file. */
  isSpilled(size: number): boolean;
  /** `size` bytes stay in memory after all, since a scratch file failed. */
  keepAnyway(size: number, failure: BbwtError): void;
}

/** The source as an input. A stream is read to its end: into memory at first, and then into a file in `space`. */
export async function inputOf(
  open: OpenSource,
  space: ScratchSpace,
  policy: StreamPolicy,
  report: Report,
): Promise<Input> {
  if (open.input) return open.input;
  const held = new GrowingArray<Bytes>(Uint8Array);
  let file: ByteFile | undefined;
  let failure: BbwtError | undefined;
  let size = 0;
  for await (const chunk of reported(open, report)) {
    if (policy.isSpilled(size + chunk.length) && !failure) {
      try {
        file ??= await spill(held, space);
        file.write(chunk, size);
      } catch (error) {
        if (!isStorageRefusal(error)) throw error;
        failure = error;
        policy.keepAnyway(size, failure);
        if (file) await copyChunks({ ...file, size }, (bytes) => held.append(bytes));
        file = undefined;
        await space.clear();
      }
    }
    size += chunk.length;
    if (failure) policy.keepAnyway(size, failure);
    if (!file) held.append(chunk);
  }
  return file ? scratchInput({ ...file, size }) : memoryInput(held.take());
}

/** Whether a plan failed for lack of memory or storage, so that another may do. */
export function isRefusal(error: unknown): error is BbwtError {
  return (error instanceof BbwtError && error.code === "out-of-memory") || isStorageRefusal(error);
}

/** Whether storage is missing or full. */
export function isStorageRefusal(error: unknown): error is BbwtError {
  return error instanceof BbwtError && (error.code === "unsupported" || error.code === "quota-exceeded");
}

/** Gives a file's bytes to `use`, in order. A chunk is valid only until that is done with it. */
export async function copyChunks(
  file: ByteFile | ByteSource,
  use: (chunk: Uint8Array, at: number) => void | Promise<void>,
): Promise<void> {
  const buffer = allocate(Uint8Array, Math.min(file.size, CHUNK_BYTES));
  for (let at = 0; at < file.size; at += buffer.length) {
    const chunk = buffer.subarray(0, file.size - at);
    await file.read(chunk, at);
    await use(chunk, at);
  }
  release(buffer);
}

/** Moves what is held to a new file. If there is no room for that, it stays held. */
async function spill(held: GrowingArray<Bytes>, space: ScratchSpace): Promise<ByteFile> {
  const file = await space.create(held.length);
  const bytes = held.take();
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    try {
      file.write(bytes.subarray(at, at + CHUNK_BYTES), at);
    } catch (error) {
      held.append(bytes);
      throw error;
    }
  }
  release(bytes);
  return file;
}

function scratchInput(file: ByteFile): Input {
  return {
    ...sourceOf(file),
    place: "scratch",
    async whole() {
      const bytes = allocate(Uint8Array, file.size);
      await copyChunks(file, (chunk, at) => bytes.set(chunk, at));
      return bytes;
    },
  };
}
