// Scratch files outside a browser. Each loses its name as soon as it is open, so the system removes it
// when its descriptor closes: at the job's end, with a thread that is terminated, or with a killed process.

import type * as Fs from "node:fs";
import { BbwtError } from "../contract/errors.ts";
import { reasonOf } from "../contract/failures.ts";
import type { ByteFile, Scratch } from "../contract/io.ts";
import { nodeProcess } from "./node.ts";

/** One read or write takes less than 2 GiB. */
const PIECE_BYTES = 1 << 30;

const ADVICE = "Set TMPDIR to a folder that has room, or allow more memory.";

/** One job's scratch space in the temporary folder, if this runtime has one. */
export function temporaryFiles(): TemporaryFiles | undefined {
  const node = nodeProcess();
  return node && new TemporaryFiles(node.getBuiltinModule("fs"), node.getBuiltinModule("os").tmpdir());
}

class TemporaryFiles implements Scratch {
  readonly #fs: typeof Fs;
  readonly #folder: string;
  readonly #descriptors: number[] = [];

  constructor(fs: typeof Fs, folder: string) {
    this.#fs = fs;
    this.#folder = folder;
  }

  async create(size: number): Promise<ByteFile> {
    const { readSync, writeSync } = this.#fs;
    const descriptor = this.#guarded("unsupported", () => this.#open(size));
    const inPieces = (move: typeof readSync, bytes: Uint8Array, at: number): void => {
      for (let done = 0; done < bytes.length; ) {
        const length = Math.min(bytes.length - done, PIECE_BYTES);
        const moved = move(descriptor, bytes, done, length, at + done);
        if (moved === 0) throw new Error("It ends too early");
        done += moved;
      }
    };
    return {
      size,
      read: (into, at) => this.#guarded("io", () => inPieces(readSync, into, at)),
      write: (bytes, at) => this.#guarded("io", () => inPieces(writeSync as typeof readSync, bytes, at)),
    };
  }

  close(): void {
    for (const descriptor of this.#descriptors.splice(0)) this.#fs.closeSync(descriptor);
  }

  #open(size: number): number {
    const fs = this.#fs;
    const { bavail, bsize } = fs.statfsSync(this.#folder);
    // A file takes its room only as it is written, so the room that ours will still take is not free.
    const promised = this.#descriptors
      .map((descriptor) => fs.fstatSync(descriptor))
      .reduce((sum, stats) => sum + Math.max(stats.size - 512 * stats.blocks, 0), 0);
    if (size + promised > bavail * bsize) throw this.#full();

    const path = `${this.#folder}/bbwt-${crypto.randomUUID()}`;
    const descriptor = fs.openSync(path, "wx+", 0o600);
    this.#descriptors.push(descriptor);
    fs.unlinkSync(path);
    fs.ftruncateSync(descriptor, size);
    return descriptor;
  }

  /** A folder in which no file can be made is `unsupported`, so that a call may do without it. */
  #guarded<T>(otherwise: "io" | "unsupported", operation: () => T): T {
    try {
      return operation();
    } catch (cause) {
      if (cause instanceof BbwtError) throw cause;
      const { code } = cause as NodeJS.ErrnoException;
      if (code === "ENOSPC" || code === "EDQUOT" || code === "EFBIG") throw this.#full({ cause });
      throw new BbwtError(
        otherwise,
        `A scratch file in ${this.#folder} failed (${reasonOf(cause)}). ${ADVICE}`,
        {
          cause,
        },
      );
    }
  }

  #full(options?: { cause: unknown }): BbwtError {
    return new BbwtError(
      "quota-exceeded",
      `${this.#folder} has no room for scratch files. ${ADVICE}`,
      options,
    );
  }
}
