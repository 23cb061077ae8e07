import type { ByteFile, Scratch } from "../lib/contract/io.ts";
import { temporaryFiles } from "../lib/platform/temporary-files.ts";
import { ScratchFiles } from "../lib/store/scratch.ts";

interface Closable extends Scratch {
  close(): void | Promise<void>;
}

/** Scratch files in OPFS, or in the temporary folder outside a browser. Each grows if it is written past its end. */
export class ScratchSpace implements Scratch {
  #files: Closable | undefined;
  readonly #parts: ScratchSpace[] = [];

  /** Rejects with `unsupported` where there is no storage, and with `quota-exceeded`. */
  create(size: number): Promise<ByteFile> {
    this.#files ??= temporaryFiles() ?? new ScratchFiles();
    return this.#files.create(size);
  }

  /** A space for files that may be removed before the others. */
  part(): ScratchSpace {
    return this.#parts[this.#parts.push(new ScratchSpace()) - 1];
  }

  /** Removes all of its files, and those of its parts. */
  async clear(): Promise<void> {
    for (const part of this.#parts) await part.clear();
    await this.#files?.close();
  }
}
