import { BbwtError } from "../contract/errors.ts";
import type { ByteFile } from "../contract/io.ts";
import { noStorage, quotaExceeded, rethrow } from "./failures.ts";

/** A file in OPFS, while it is open. Only a dedicated worker has the sync access handles that this needs. */
export class Access {
  readonly #handle: FileSystemSyncAccessHandle;

  private constructor(handle: FileSystemSyncAccessHandle) {
    this.#handle = handle;
  }

  static async open(file: FileSystemFileHandle): Promise<Access> {
    if (!file.createSyncAccessHandle) throw noStorage();
    return new Access(await file.createSyncAccessHandle().catch(rethrow));
  }

  /** Gives the file this size, and claims the quota for it. */
  resize(size: number): ByteFile {
    const handle = this.#handle;
    guarded(() => {
      if (handle.getSize() !== size) handle.truncate(size);
      if (handle.getSize() !== size) throw quotaExceeded();
    });
    return { size, read: (into, at) => this.#read(into, at), write: (bytes, at) => this.write(bytes, at) };
  }

  /** The view must be under 2 GiB. A write past the end makes the file longer. */
  write(bytes: Uint8Array, at: number): void {
    // On a full quota Firefox may return a short count, and incognito Chromium a huge one.
    if (guarded(() => this.#handle.write(bytes, { at })) !== bytes.length) throw quotaExceeded();
  }

  flush(): void {
    guarded(() => this.#handle.flush());
  }

  close(): void {
    this.#handle.close();
  }

  #read(into: Uint8Array, at: number): void {
    if (guarded(() => this.#handle.read(into, { at })) === into.length) return;
    throw new BbwtError(
      "io",
      "A file in the browser's storage was cut short while it was in use. Try again.",
    );
  }
}

function guarded<T>(operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    rethrow(error);
  }
}
