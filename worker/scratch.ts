import { BbwtError } from "../lib/contract/errors.ts";
import type { ByteFile, OpenFile, Scratch } from "../lib/contract/io.ts";
import type { FileAddress } from "../lib/contract/protocol.ts";
import { nodeProcess } from "../lib/platform/node.ts";
import { createTemporaryFile, openTemporaryFile } from "../lib/platform/temporary-files.ts";
import { createScratchFile, openInStorage } from "../lib/store/scratch.ts";

/** The files that a job makes and opens: in OPFS, or in the temporary folder outside a browser. */
export class ScratchSpace implements Scratch {
  /** What undoes each step so far. They run from the last. */
  readonly #undoing = new Set<() => Promise<void>>();
  #hasEnded = false;

  /** Rejects with `unsupported` where there is no storage, and with `quota-exceeded`. */
  async create(size: number): Promise<ByteFile> {
    return (await this.open(await this.reserve())).resize(size);
  }

  /** Makes an empty file, for this worker or another to open. */
  async reserve(): Promise<FileAddress> {
    const node = nodeProcess();
    const { address, remove } = node ? createTemporaryFile(node) : await createScratchFile();
    await this.#note(remove);
    return address;
  }

  /** Only one worker at a time may have a file open. */
  async open(address: FileAddress): Promise<OpenFile> {
    const file =
      "descriptor" in address
        ? openTemporaryFile(process, address.descriptor, address.inode)
        : await openInStorage(address);
    await this.#note(() => file.close());
    return file;
  }

  /** A space for files that may be removed before the others. `onClear` runs when they have been. */
  part(onClear?: () => void): ScratchSpace {
    if (this.#hasEnded) throw jobOver();
    const part = new ScratchSpace();
    this.#undoing.add(part.clear);
    part.#undoing.add(async () => {
      this.#undoing.delete(part.clear);
      onClear?.();
    });
    return part;
  }

  /** Closes the files that it opened, and removes those that it made, and its parts'. It takes no more. */
  readonly clear = async (): Promise<void> => {
    this.#hasEnded = true;
    for (const undo of [...this.#undoing].reverse()) if (this.#undoing.delete(undo)) await undo();
  };

  /** A file may arrive after its job has failed. */
  async #note(undo: () => Promise<void>): Promise<void> {
    this.#undoing.add(undo);
    if (!this.#hasEnded) return;
    await this.clear();
    throw jobOver();
  }
}

export const jobOver = (): BbwtError => new BbwtError("closed", "The job is over.");

/** Whether storage is missing or full. */
export function isStorageRefusal(error: unknown): error is BbwtError {
  return error instanceof BbwtError && (error.code === "unsupported" || error.code === "quota-exceeded");
}
