// The interfaces of contract/io.ts, over memory.

import type { ByteFile, ByteSource, Scratch } from "../contract/io.ts";
import { allocate } from "./allocate.ts";

export function memoryFile(content: Uint8Array): ByteFile {
  const range = (at: number, length: number): Uint8Array => {
    if (at < 0 || at + length > content.length) {
      throw new RangeError(`Bytes ${at} to ${at + length} are outside a file of ${content.length}.`);
    }
    return content.subarray(at, at + length);
  };
  return {
    size: content.length,
    read: (into, at) => into.set(range(at, into.length)),
    write: (bytes, at) => range(at, bytes.length).set(bytes),
  };
}

/** A file as the input of further work. */
export function sourceOf(file: ByteFile): ByteSource {
  return { size: file.size, read: async (into, at) => file.read(into, at) };
}

/** Stands in for scratch files where there is no storage. */
export const memoryScratch: Scratch = {
  create: async (size) => memoryFile(allocate(Uint8Array, size)),
};
