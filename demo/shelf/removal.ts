// Deleting a stored file, and the downloads that it has to wait for.

import { signal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { download } from "../ui/download.ts";
import { hold, isHeld, whenFree, withClaim } from "./claims.ts";
import { blobOf, remove, sizeOfAll } from "./shelf.ts";

/** A page is never told that a download has ended. So it allows one a second to start, and a slow disk. */
const DOWNLOAD_START_MS = 1000;
const DOWNLOAD_BYTES_PER_MS = 10_000;
/** Browsers drop downloads that start in a burst. */
const DOWNLOAD_GAP_MS = 250;

/** The names that will be deleted once nothing needs them, each with a way to call that off. */
export const removals = signal<ReadonlyMap<string, AbortController>>(new Map());

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** The browser reads a stored file as it saves it, so in a private window a delete would lose both. */
export async function downloadStored(...files: StoredFile[]): Promise<void> {
  const allowance = DOWNLOAD_START_MS + sizeOfAll(files) / DOWNLOAD_BYTES_PER_MS;
  await Promise.all(
    files.map(async (file, at) => {
      const turn = sleep(at * DOWNLOAD_GAP_MS);
      hold(
        file.name,
        turn.then(() => sleep(allowance)),
      );
      if (at > 0) await turn;
      download(file.name, await blobOf(file));
    }),
  );
}

/** Deletes a file at once or, if jobs or downloads hold it, after them, and after those that start meanwhile. */
export async function removeWhenFree(file: StoredFile): Promise<void> {
  const stopper = new AbortController();
  if (await isHeld(file.name)) removals.value = new Map(removals.value).set(file.name, stopper);
  try {
    // Holds that came later queue behind the wait, so they are in the way of the claim that follows it.
    while (!(await withClaim(file.name, () => remove(file).then(() => true)))) {
      await whenFree(file.name, async () => {}, stopper.signal);
    }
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
