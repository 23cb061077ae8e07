// Saving a result straight to a file of the user's, past the browser's storage and its quota.

import { client } from "../client.ts";
import type { Watch } from "../jobs/job.ts";
import type { Conversion } from "../shelf/backends.ts";
import { type Input, sourceOf } from "../shelf/shelf.ts";
import { asDamage } from "../text/problems.ts";

export function canPickFile(): boolean {
  return "showSaveFilePicker" in window;
}

/** Gives `undefined` if the user closes the dialog. */
export async function pickFile(suggestedName: string): Promise<FileSystemFileHandle | undefined> {
  try {
    return await window.showSaveFilePicker?.({ suggestedName });
  } catch (error) {
    if ((error as Error).name === "AbortError") return undefined;
    throw new Error("The browser does not let this page save to a file. Store the result, and download it.");
  }
}

/** The browser fills the file only when the stream has ended well, so a failure leaves no part of a result. */
export async function convertInto(
  target: FileSystemFileHandle,
  conversion: Conversion,
  input: Input,
  watch: Watch,
): Promise<File> {
  const result = client.stream[conversion](await sourceOf(input), watch);
  await result.pipeTo(await target.createWritable(), { signal: watch.signal }).catch(asDamage(input.name));
  return target.getFile();
}

/** The dialog makes an empty file, which a job that did not finish should not leave behind. */
export async function removeIfEmpty(target: FileSystemFileHandle): Promise<void> {
  if ((await target.getFile()).size === 0) await target.remove?.();
}
