// The app's results: on disk where the browser allows it, else in memory.

import { signal } from "@preact/signals";
import type { JobOptions, Source, StoredFile } from "bbwt";
import { explain } from "../text/problems.ts";
import { type Backend, type Conversion, diskBackend, memoryBackend } from "./backends.ts";
import { withClaim } from "./claims.ts";

/** A file that the user picked, which is read where it is, or one on the shelf. */
export type Input = File | StoredFile;

/** No picked file has a slash in its name, so no result's name starts like this. */
const SCRATCH = "scratch/";

/** Newest first. */
export const storedFiles = signal<StoredFile[]>([]);
/** Why results are only in memory, or cannot be listed. Empty if all is well. */
export const shelfProblem = signal("");
export const onDisk = signal(true);

const otherTabs = new BroadcastChannel("bbwt-demo");
const backend = chooseBackend();
otherTabs.onmessage = refresh;
refresh();

async function chooseBackend(): Promise<Backend> {
  const disk = diskBackend();
  try {
    // What a closed tab left of its scratch files has no claim on it.
    for (const { name } of await disk.list()) {
      if (name.startsWith(SCRATCH)) await withClaim(true, name, () => disk.delete(name));
    }
    return disk;
  } catch {
    onDisk.value = false;
    return memoryBackend();
  }
}

async function refresh(): Promise<void> {
  try {
    const files = (await (await backend).list()).filter(({ name }) => !name.startsWith(SCRATCH));
    storedFiles.value = files.sort((a, b) => b.lastModified - a.lastModified);
    shelfProblem.value = "";
  } catch (error) {
    shelfProblem.value = explain(error);
  }
}

function announceChange(): Promise<void> {
  otherTabs.postMessage("changed");
  return refresh();
}

export function isIndex({ kind }: StoredFile): boolean {
  return kind === "index" || kind === "sequence-index";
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
  return input instanceof File ? input : (await backend).open(input.name);
}

/** The SDK keeps a stored source readable even if it is deleted meanwhile, so that is better than its blob. */
export async function sourceOf(input: Input): Promise<Source> {
  return (await isOnDisk()) ? input : blobOf(input);
}

/** Writes under `wanted`, or under "name (2).txt" and so on: a result never replaces another. */
export async function writeNew(
  wanted: string,
  write: (name: string) => Promise<StoredFile>,
): Promise<StoredFile> {
  const files = await backend;
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? wanted : wanted.replace(/(?!^)(?=\.)|$/, ` (${copy})`);
    const written = await withClaim(files.onDisk, name, async () =>
      (await files.get(name)) ? undefined : write(name),
    );
    if (!written) continue;
    await announceChange();
    return written;
  }
}

export async function convert(
  conversion: Conversion,
  name: string,
  input: Input,
  options: JobOptions,
): Promise<StoredFile> {
  return (await backend).write(conversion, name, await sourceOf(input), options);
}

/** Lends a name that is never listed, and deletes its file afterwards. */
export async function withScratch<T>(use: (name: string) => Promise<T>): Promise<T> {
  const files = await backend;
  const name = SCRATCH + crypto.getRandomValues(new Uint32Array(4)).join("-");
  return withClaim(files.onDisk, name, () => use(name).finally(() => files.delete(name))) as Promise<T>;
}

export async function remove({ name }: StoredFile): Promise<void> {
  await (await backend).delete(name);
  await announceChange();
}
