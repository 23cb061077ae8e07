import { BbwtError } from "../contract/errors.ts";
import { nameOf, reasonOf } from "../contract/failures.ts";

export function quotaExceeded(options?: { cause: unknown }): BbwtError {
  return new BbwtError(
    "quota-exceeded",
    "The browser has no more storage for this site. Delete stored files, or free space on the disk.",
    options,
  );
}

export function noStorage(options?: { cause: unknown }): BbwtError {
  return new BbwtError(
    "unsupported",
    "There is no file storage here, as in Node, in some private windows and on plain HTTP. Calls outside the store still work, in memory.",
    options,
  );
}

export function noSyncAccess(options?: { cause: unknown }): BbwtError {
  return new BbwtError(
    "unsupported",
    "This browser cannot write files from a worker. Update it, or use the calls outside the store, which work in memory.",
    options,
  );
}

export function siteDataCleared(): BbwtError {
  return new BbwtError(
    "unsupported",
    "The site's data was cleared, and this page can no longer change the store. Reload the page. Calls in memory still work.",
    { reason: "site-data-cleared" },
  );
}

export function notFound(name: string): BbwtError {
  return new BbwtError("not-found", `No file is stored as ${JSON.stringify(name)}. Store it again.`);
}

export function damagedFile(name: string, size: number, expected: number): BbwtError {
  const sizes = `it has ${size} bytes, not ${expected}`;
  return new BbwtError("io", `The stored file ${JSON.stringify(name)} is damaged: ${sizes}. Store it again.`);
}

/** Whether the browser says that storage is full. Firefox has a name of its own for that. */
export function isFull(thrown: unknown): boolean {
  return ["QuotaExceededError", "NS_ERROR_FILE_NO_DEVICE_SPACE"].includes(nameOf(thrown) ?? "");
}

/** Throws what OPFS or IndexedDB threw, as a `BbwtError`. */
export function rethrow(cause: unknown): never {
  if (cause instanceof BbwtError) throw cause;
  if (isFull(cause)) throw quotaExceeded({ cause });
  if (nameOf(cause) === "SecurityError") throw noStorage({ cause });
  if (nameOf(cause) === "NotSupportedError") throw noSyncAccess({ cause });
  throw new BbwtError("io", `The browser's storage failed (${reasonOf(cause)}). Try again.`, { cause });
}

/** For `catch`: a missing file or folder is `undefined`, and all else is thrown. */
export function unlessMissing(cause: unknown): undefined {
  return nameOf(cause) === "NotFoundError" ? undefined : rethrow(cause);
}
