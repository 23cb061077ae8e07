// Saving results straight to a folder of the user's, past the browser's storage and its quota.
// It is a folder because Chromium empties a file as soon as it is picked, so that any failure would cost it.

import { client } from "../client.ts";
import type { Watch } from "../jobs/job.ts";
import type { Conversion } from "../shelf/backends.ts";
import { whenFree } from "../shelf/claims.ts";
import { type Input, sourceOf } from "../shelf/shelf.ts";
import { nameOfCopy } from "../text/names.ts";
import { asDamage } from "../text/problems.ts";

/** Claimed while a free name is looked for, so that two tabs do not find the same. No file has this name. */
const NAMING = "picked/folder";

/** For what the browser throws of the folder. */
const PROBLEMS: Partial<Record<string, string>> = {
  QuotaExceededError: "The folder’s disk is full.",
  NotFoundError: "The folder is gone.",
  TypeError: "The browser allows no file of the result’s name there.",
};

export function canPickFolder(): boolean {
  return "showDirectoryPicker" in window;
}

/** Gives `undefined` if the user closes the dialog. */
export async function pickFolder(): Promise<FileSystemDirectoryHandle | undefined> {
  try {
    return await window.showDirectoryPicker?.({ id: "results", mode: "readwrite" });
  } catch (error) {
    if ((error as Error).name === "AbortError") return undefined;
    throw new Error(
      "The browser does not let this page save to a folder. Store the result, and download it.",
    );
  }
}

/** Writes to a new file only. The browser fills it once the stream has ended well, and a failure removes it. */
export async function convertInto(
  folder: FileSystemDirectoryHandle,
  wanted: string,
  conversion: Conversion,
  input: Input,
  watch: Watch,
): Promise<File> {
  const source = await sourceOf(input);
  const target = await whenFree(NAMING, () => createNew(folder, wanted)).catch(asFolderProblem);
  try {
    const writable = await target.createWritable().catch(asFolderProblem);
    await client.stream[conversion](source, watch)
      .pipeTo(writable, { signal: watch.signal })
      .catch((error) => (error instanceof DOMException ? asFolderProblem : asDamage(input.name))(error));
    return await target.getFile();
  } catch (error) {
    await removeIfEmpty(folder, target).catch(() => {});
    throw error;
  }
}

async function createNew(folder: FileSystemDirectoryHandle, wanted: string): Promise<FileSystemFileHandle> {
  for (let copy = 1; ; copy++) {
    const name = nameOfCopy(wanted, copy);
    try {
      await folder.getFileHandle(name);
    } catch (error) {
      const cause = (error as Error).name;
      if (cause === "NotFoundError") return folder.getFileHandle(name, { create: true });
      // That is a folder of the same name.
      if (cause !== "TypeMismatchError") throw error;
    }
  }
}

async function removeIfEmpty(folder: FileSystemDirectoryHandle, file: FileSystemFileHandle): Promise<void> {
  if ((await file.getFile()).size === 0) await folder.removeEntry(file.name);
}

function asFolderProblem({ name }: Error): never {
  const problem = PROBLEMS[name] ?? "The browser could not write to the folder.";
  throw new Error(`${problem} Pick another folder, or store the result and download it.`);
}
