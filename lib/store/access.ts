import { BbwtError } from "../contract/errors.ts";
import { nameOf } from "../contract/failures.ts";
import type { OpenFile } from "../contract/io.ts";
import { noSyncAccess, quotaExceeded, rethrow } from "./failures.ts";

/** Opens a file in OPFS. Only a dedicated worker has the sync access handles that this needs. */
export async function openAccess(file: FileSystemFileHandle): Promise<OpenFile> {
  if (!file.createSyncAccessHandle) throw noSyncAccess();
  const handle = await file.createSyncAccessHandle().catch(rethrow);
  // In the first browsers that had these handles, all methods but `read` and `write` return promises.
  const firstSize = guarded(() => handle.getSize());
  if (typeof firstSize !== "number") {
    await firstSize;
    await handle.close();
    throw noSyncAccess();
  }

  const read = (into: Uint8Array, at: number): void => {
    if (guarded(() => handle.read(into, { at })) === into.length) return;
    throw new BbwtError(
      "io",
      "A file in the browser's storage was cut short while it was in use. Try again.",
    );
  };
  /** The view must be under 2 GiB. On a full quota Firefox may return a short count, and incognito Chromium a huge one. */
  const write = (bytes: Uint8Array, at: number): void => {
    if (guarded(() => handle.write(bytes, { at })) !== bytes.length) throw quotaExceeded();
  };
  return {
    read,
    write,
    resize: (size) =>
      guarded(() => {
        if (handle.getSize() !== size) handle.truncate(size);
        if (handle.getSize() !== size) throw quotaExceeded();
        return { size, read, write };
      }),
    flush: () => guarded(() => handle.flush()),
    // The handle stays open if the site's data was cleared under it: Chromium's `close` would never return.
    async close() {
      const found = await file.getFile().catch((error: unknown) => error);
      if (nameOf(found) !== "NotFoundError") handle.close();
    },
  };
}

function guarded<T>(operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    rethrow(error);
  }
}
