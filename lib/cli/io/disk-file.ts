// A file that the library can read in any order. Node's `openAsBlob` fails once a log has grown, miscounts
// a file of 4 GiB, and takes no descriptor.

import { fstatSync, type Stats } from "node:fs";
import { open } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { readAt } from "./descriptors.ts";

/** An append changes a file's time a moment before its size. */
const APPEND_MS = 200;

/** Gives `size` bytes of a file from `start`. */
export type ReadRange = (start: number, size: number) => Promise<ArrayBuffer>;

/** The part of `File` that the client uses in Node, for `size` bytes from `start`. */
export function diskFile(name: string, size: number, read: ReadRange, start = 0): File {
  const slice = (from: number, to: number) =>
    diskFile(name, Math.max(0, Math.min(to, size) - from), read, start + from);
  return { [Symbol.toStringTag]: "File", name, size, slice, arrayBuffer: () => read(start, size) } as never;
}

/**
 * Reads a file as it was when `stats` were taken: it may grow, and any other change is an error.
 * A path is opened for each read, since a call may have more files than a process may hold open.
 */
export function rangeReader(file: string | number, stats: Stats): ReadRange {
  return async (start, size) => {
    const handle = typeof file === "string" ? await open(file) : undefined;
    const descriptor = handle?.fd ?? (file as number);
    try {
      const bytes = new Uint8Array(size);
      let filled = 0;
      for (let count = -1; filled < size && count !== 0; filled += count) {
        count = (await readAt(descriptor, bytes, filled, Math.min(size - filled, 2 ** 30), start + filled))
          .bytesRead;
      }
      if (filled < size || (await hasChanged(descriptor, stats)))
        throw new Error("it changed while it was read");
      return bytes.buffer;
    } finally {
      await handle?.close();
    }
  };
}

async function hasChanged(descriptor: number, { ino, size, mtimeMs }: Stats): Promise<boolean> {
  const differs = (now: Stats): boolean =>
    now.ino !== ino || now.size < size || (now.size === size && now.mtimeMs !== mtimeMs);
  if (!differs(fstatSync(descriptor))) return false;
  await setTimeout(APPEND_MS);
  return differs(fstatSync(descriptor));
}
