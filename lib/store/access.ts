import { BbwtError } from "../contract/errors.ts";
import { nameOf } from "../contract/failures.ts";
import type { ByteFile, OpenFile } from "../contract/io.ts";
import { noSyncAccess, quotaExceeded, rethrow } from "./failures.ts";

/** A file in OPFS, while it is open. Only a dedicated worker has the sync access handles that this needs. */
export class Access implements OpenFile {
  readonly #file: FileSystemFileHandle;
  readonly #handle: FileSystemSyncAccessHandle;

  private constructor(file: FileSystemFileHandle, handle: FileSystemSyncAccessHandle) {
    this.#file = file;
    this.#handle = handle;
  }

  static async open(file: FileSystemFileHandle): Promise<Access> {
    if (!file.createSyncAccessHandle) throw noSyncAccess();
    try {
      const handle = await file.createSyncAccessHandle();
      // In the first browsers that had these handles, all methods but `read` and `write` return promises.
      const size = handle.getSize();
      if (typeof size === "number") return new Access(file, handle);
      await size;
      await handle.close();
      throw noSyncAccess();
    } catch (cause) {
      rethrow(cause);
    }
  }

  resize(size: number): ByteFile {
    const handle = this.#handle;
    guarded(() => {
      if (handle.getSize() !== size) handle.truncate(size);
      if (handle.getSize() !== size) throw quotaExceeded();
    });
    return { size, read: (into, at) => this.read(into, at), write: (bytes, at) => this.write(bytes, at) };
  }

  /** The view must be under 2 GiB. */
  write(bytes: Uint8Array, at: number): void {
    // On a full quota Firefox may return a short count, and incognito Chromium a huge one.
    if (guarded(() => this.#handle.write(bytes, { at })) !== bytes.length) throw quotaExceeded();
  }

  flush(): void {
    guarded(() => this.#handle.flush());
  }

  /** Leaves the handle open if the site's data was cleared under it: Chromium's `close` would never return. */
  async close(): Promise<void> {
    const isGone = await this.#file.getFile().then(
      () => false,
      (error: unknown) => nameOf(error) === "NotFoundError",
    );
    if (!isGone) this.#handle.close();
  }

  read(into: Uint8Array, at: number): void {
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
