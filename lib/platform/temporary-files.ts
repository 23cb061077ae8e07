// Scratch files outside a browser. Each loses its name as soon as it is open, so the system removes it
// when its descriptor closes: at the job's end, with a thread that is terminated, or with a killed process.

import { BbwtError } from "../contract/errors.ts";
import { reasonOf } from "../contract/failures.ts";
import type { OpenFile } from "../contract/io.ts";
import type { ScratchFile } from "../contract/protocol.ts";

/** One read or write takes less than 2 GiB. */
const PIECE_BYTES = 1 << 30;

const ADVICE = "Set TMPDIR to a folder that has room, or allow more memory.";

/** The files that this thread has open. Each takes its room only as it is written. */
const opened = new Set<number>();

const folderOf = (node: NodeJS.Process): string => node.getBuiltinModule("os").tmpdir();

/** A folder in which no file can be made is `unsupported`, so that a call may do without it. */
export function createTemporaryFile(node: NodeJS.Process): ScratchFile {
  const fs = node.getBuiltinModule("fs");
  return guarded(node, "unsupported", () => {
    const path = `${folderOf(node)}/bbwt-${crypto.randomUUID()}`;
    const descriptor = fs.openSync(path, "wx+", 0o600);
    fs.unlinkSync(path);
    const address = { descriptor, inode: fs.fstatSync(descriptor).ino };
    return { address, remove: async () => fs.closeSync(descriptor) };
  });
}

/** Threads share their descriptors, so any of them can use a file while the one that made it keeps it. */
export function openTemporaryFile(node: NodeJS.Process, descriptor: number, inode: number): OpenFile {
  const fs = node.getBuiltinModule("fs");
  const use = <T>(operation: () => T): T =>
    guarded(node, "io", () => {
      // Once its maker has closed it, the number may stand for a file of the user's.
      if (fs.fstatSync(descriptor).ino !== inode) throw new Error("It was closed");
      return operation();
    });
  const inPieces = (move: typeof fs.readSync) => (bytes: Uint8Array, at: number) => {
    for (let done = 0; done < bytes.length; ) {
      const moved = use(() =>
        move(descriptor, bytes, done, Math.min(bytes.length - done, PIECE_BYTES), at + done),
      );
      if (moved === 0) throw failure(node, "io", "It ends too early");
      done += moved;
    }
  };
  const [read, write] = [inPieces(fs.readSync), inPieces(fs.writeSync as typeof fs.readSync)];
  opened.add(descriptor);
  return {
    read,
    write,
    resize: (size) =>
      use(() => {
        fs.ftruncateSync(descriptor, size);
        const { blocks, bavail, bsize } = fs.statfsSync(folderOf(node));
        let promised = 0;
        for (const stats of Array.from(opened, (other) => fs.fstatSync(other))) {
          promised += Math.max(stats.size - 512 * stats.blocks, 0);
        }
        // A file system with no blocks at all, such as ramfs, has no figure to give.
        if (size > 0 && blocks > 0 && promised > bavail * bsize) throw full(node);
        return { size, read, write };
      }),
    flush() {},
    close: async () => void opened.delete(descriptor),
  };
}

function guarded<T>(node: NodeJS.Process, otherwise: "io" | "unsupported", operation: () => T): T {
  try {
    return operation();
  } catch (cause) {
    if (cause instanceof BbwtError) throw cause;
    const { code = "" } = cause as NodeJS.ErrnoException;
    throw ["ENOSPC", "EDQUOT", "EFBIG"].includes(code) ? full(node, cause) : failure(node, otherwise, cause);
  }
}

function failure(node: NodeJS.Process, code: "io" | "unsupported", cause: unknown): BbwtError {
  return new BbwtError(code, `A scratch file in ${folderOf(node)} failed (${reasonOf(cause)}). ${ADVICE}`, {
    cause,
  });
}

function full(node: NodeJS.Process, cause?: unknown): BbwtError {
  return new BbwtError("quota-exceeded", `${folderOf(node)} has no room for scratch files. ${ADVICE}`, {
    cause,
  });
}
