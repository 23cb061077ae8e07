// Deleting a stored file, and the downloads that it has to wait for.

import { signal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { download } from "../ui/download.ts";
import { hold, isHeld, whenFree } from "./claims.ts";
import { blobOf, remove } from "./shelf.ts";

/** A page is never told that a download has ended. So it allows one a second to start, and a slow disk. */
const DOWNLOAD_START_MS = 1000;
const DOWNLOAD_BYTES_PER_MS = 10_000;

/** The names that will be deleted once nothing needs them, each with a way to call that off. */
export const removals = signal<ReadonlyMap<string, AbortController>>(new Map());

/** The browser reads the stored file as it saves it, so in a private window a delete would lose both. */
export async function downloadStored(file: StoredFile): Promise<void> {
  const allowance = DOWNLOAD_START_MS + file.size / DOWNLOAD_BYTES_PER_MS;
  hold(file.name, new Promise((resolve) => setTimeout(resolve, allowance)));
  download(file.name, await blobOf(file));
}

/** Deletes a file at once or, if jobs or downloads hold it, after them. */
export async function removeWhenFree(file: StoredFile): Promise<void> {
  const stopper = new AbortController();
  if (await isHeld(file.name)) removals.value = new Map(removals.value).set(file.name, stopper);
  try {
    await whenFree(file.name, () => remove(file), stopper.signal);
  } catch (error) {
    if (!stopper.signal.aborted) throw error;
  } finally {
    if (!stopper.signal.aborted) callOffRemoval(file);
  }
}

export function callOffRemoval({ name }: StoredFile): void {
  const others = new Map(removals.value);
  others.get(name)?.abort();
  others.delete(name);
  removals.value = others;
}
