// The app's results: on disk where the browser allows it, else in memory.

import { computed, signal } from "@preact/signals";
import type { JobOptions, Source, StoredFile } from "bbwt";
import { sweepStore } from "../client.ts";
import { nameOfCopy, quoted } from "../text/names.ts";
import { asDamage, explain } from "../text/problems.ts";
import { type Backend, type Conversion, diskBackend, memoryBackend } from "./backends.ts";
import { whenFree, withClaim } from "./claims.ts";
import { tellOtherTabs, watchOtherTabs } from "./tabs.ts";

/** A file that the user picked, which is read where it is, or one on the shelf. */
export type Input = File | StoredFile;

/** No picked file has a slash in its name, so no result's name starts like this. */
const SCRATCH = "scratch/";

/** Newest first. */
export const storedFiles = signal<StoredFile[]>([]);
/** Why results are only in memory, or cannot be listed. Empty if all is well. */
export const shelfProblem = signal("");
export const onDisk = signal(true);

/** The number of files that this tab has written or deleted. */
let changes = 0;

const backend = chooseBackend();
refresh();
// The browser's settings may have cleared the site's data while the tab was out of sight.
addEventListener("focus", refresh);

async function chooseBackend(): Promise<Backend> {
  const disk = diskBackend();
  try {
    await removeScratch(disk);
  } catch {
    onDisk.value = false;
    return memoryBackend();
  }
  // Nobody waits to hear of a failure, and the next start tries again.
  watchOtherTabs(refresh, () => void Promise.allSettled([sweepStore(), removeScratch(disk), refresh()]));
  return disk;
}

/** A scratch file's claim ends when its job does, or its tab. */
async function removeScratch(disk: Backend): Promise<void> {
  for (const { name } of await disk.list()) {
    if (name.startsWith(SCRATCH)) whenFree(name, () => disk.delete(name)).catch(() => {});
  }
}

async function refresh(): Promise<void> {
  try {
    const before = changes;
    const files = (await (await backend).list()).filter(({ name }) => !name.startsWith(SCRATCH));
    // A list that was begun before a change may lack it.
    if (changes !== before) return refresh();
    storedFiles.value = files.sort((a, b) => b.lastModified - a.lastModified);
    shelfProblem.value = "";
  } catch (error) {
    shelfProblem.value = explain(error);
  }
}

/** Listing the store anew after each file would make a batch take quadratic time. */
function announceChange(files: StoredFile[]): void {
  changes++;
  storedFiles.value = files;
  tellOtherTabs();
}

function announceWritten(file: StoredFile): void {
  announceChange([file, ...storedFiles.value.filter(({ name }) => name !== file.name)]);
}

/** Once a stored file is deleted, its name may go to another. So a name alone does not tell. */
export function isSame(a: Input, b: Input | undefined): boolean {
  if (a instanceof File || b instanceof File) return a === b;
  return a.name === b?.name && a.lastModified === b.lastModified;
}

const byName = computed(() => new Map(storedFiles.value.map((file) => [file.name, file])));

/** False for a stored file that has been deleted. */
export function isListed(input: Input): boolean {
  return input instanceof File || isSame(input, byName.value.get(input.name));
}

async function isStored(file: StoredFile): Promise<boolean> {
  return isSame(file, await (await backend).get(file.name));
}

/** Whoever reads a picked file learns that it has changed, unless it was empty: then nothing is read. */
async function checkUnchanged(input: Input): Promise<void> {
  if ((input instanceof File && input.size > 0) || (await isReadable(input))) return;
  throw new Error(`${quoted(input.name)} has been deleted or changed since it was chosen.`);
}

/** False for a file that has been deleted or changed, as far as the browser tells. */
export async function isReadable(input: Input): Promise<boolean> {
  if (!(input instanceof File)) return isStored(input);
  try {
    // An empty file has no slice to read. If it has grown, Chromium throws, and Firefox gives the new bytes.
    if (input.size === 0) return (await input.stream().getReader().read()).done;
    await input.slice(-1).arrayBuffer();
    return true;
  } catch {
    return false;
  }
}

export function nameOfAll(inputs: Input[]): string {
  return inputs.length === 1 ? inputs[0].name : `${inputs[0].name} and ${inputs.length - 1} more`;
}

export function sizeOfAll(inputs: Input[]): number {
  return inputs.reduce((sum, { size }) => sum + size, 0);
}

export async function isOnDisk(): Promise<boolean> {
  return (await backend).onDisk;
}

export async function blobOf(input: Input): Promise<Blob> {
  await checkUnchanged(input);
  return input instanceof File ? input : (await backend).open(input.name);
}

/** The SDK keeps a stored source readable even if it is deleted meanwhile, so that is better than its blob. */
export async function sourceOf(input: Input): Promise<Source> {
  if (!(await isOnDisk())) return blobOf(input);
  await checkUnchanged(input);
  return input;
}

/** Writes under `wanted`, or under "name (2).txt" and so on: a result never replaces another. */
export async function writeNew(
  wanted: string,
  write: (name: string) => Promise<StoredFile>,
): Promise<StoredFile> {
  const files = await backend;
  for (let copy = 1; ; copy++) {
    const name = nameOfCopy(wanted, copy);
    const written = await withClaim(name, async () => ((await files.get(name)) ? undefined : write(name)));
    if (!written) continue;
    announceWritten(written);
    return written;
  }
}

/** Gives a stored file new content, unless a job or a download is reading the old. */
export async function rewrite(
  file: StoredFile,
  write: (name: string) => Promise<StoredFile>,
): Promise<StoredFile> {
  const written = await withClaim(file.name, () => checkUnchanged(file).then(() => write(file.name)));
  if (!written) throw new Error(`A job or a download is using ${quoted(file.name)}. Try again after it.`);
  announceWritten(written);
  return written;
}

export async function convert(
  conversion: Conversion,
  name: string,
  input: Input,
  options: JobOptions,
): Promise<StoredFile> {
  return (await backend).write(conversion, name, await sourceOf(input), options).catch(asDamage(input.name));
}

/** Lends a name that is never listed, and deletes its file afterwards. */
export async function withScratch<T>(use: (name: string) => Promise<T>): Promise<T> {
  const files = await backend;
  const name = SCRATCH + crypto.getRandomValues(new Uint32Array(4)).join("-");
  return whenFree(name, () => use(name).finally(() => files.delete(name)));
}

export async function remove(file: StoredFile): Promise<void> {
  if (await isStored(file)) await (await backend).delete(file.name);
  announceChange(storedFiles.value.filter((other) => !isSame(other, file)));
}
