// The interfaces of contract/io.ts, over memory.

import type { ByteFile, ByteSource, Scratch } from "../contract/io.ts";
import { allocate } from "./allocate.ts";

/** `at`, if `length` bytes from there lie within `size`. */
function inside(at: number, length: number, size: number): number {
  if (at >= 0 && at + length <= size) return at;
  throw new RangeError(`Bytes ${at} to ${at + length} are outside a file of ${size}.`);
}

export function memoryFile(content: Uint8Array): ByteFile {
  const size = content.length;
  return {
    size,
    read: (into, at) => into.set(content.subarray(inside(at, into.length, size), at + into.length)),
    write: (bytes, at) => content.set(bytes, inside(at, bytes.length, size)),
  };
}

/** The `size` bytes of a file from `start`, as a file. */
export function partOf(file: ByteFile, start: number, size: number): ByteFile {
  inside(start, size, file.size);
  return {
    size,
    read: (into, at) => file.read(into, start + inside(at, into.length, size)),
    write: (bytes, at) => file.write(bytes, start + inside(at, bytes.length, size)),
  };
}

/** Two files, end to end. A view that lies in one of them is passed on as it is. */
export function joinFiles(first: ByteFile, second: ByteFile): ByteFile {
  const inBoth = (method: "read" | "write") => (bytes: Uint8Array, at: number) => {
    const split = first.size - at;
    if (split >= bytes.length) return first[method](bytes, at);
    if (split <= 0) return second[method](bytes, at - first.size);
    first[method](bytes.subarray(0, split), at);
    second[method](bytes.subarray(split), 0);
  };
  return { size: first.size + second.size, read: inBoth("read"), write: inBoth("write") };
}

/** A file as the input of further work. */
export function sourceOf(file: ByteFile): ByteSource {
  return { size: file.size, read: async (into, at) => file.read(into, at) };
}

/** Stands in for scratch files where there is no storage. */
export const memoryScratch: Scratch = {
  create: async (size) => memoryFile(allocate(Uint8Array, size)),
};

/** A range of a source. */
export interface SourceRange {
  source: ByteSource;
  from: number;
  to: number;
}

/** A few ranges, end to end. */
export function joinRanges(ranges: SourceRange[]): ByteSource {
  return {
    size: ranges.reduce((size, { from, to }) => size + to - from, 0),
    async read(into, at) {
      let start = -at;
      for (const { source, from, to } of ranges) {
        const first = Math.max(0, start);
        const end = Math.min(into.length, start + to - from);
        if (first < end) await source.read(into.subarray(first, end), from + first - start);
        start += to - from;
      }
    },
  };
}
