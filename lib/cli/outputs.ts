// A file is written under a hidden name beside its own, and gets its name only when it is whole.

import { randomUUID } from "node:crypto";
import { existsSync, fstatSync, renameSync, rmSync, type Stats } from "node:fs";
import { open, realpath, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Flags } from "./arguments.ts";
import { failOn, UsageError } from "./failures.ts";
import type { Input } from "./inputs.ts";
import { clearProgress } from "./terminal.ts";

export type Content = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

export interface Output {
  write(content: Content): Promise<void>;
  /** Gives the file its name. It is synchronous, so that no signal comes between the files of one result. */
  finish(): void;
}

const CHUNK_BYTES = 1 << 22;

const partialFiles = new Set<string>();

function removePartialFiles(): void {
  for (const path of partialFiles) rmSync(path, { force: true });
}

process.on("exit", removePartialFiles);
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    removePartialFiles();
    clearProgress();
    // A shell stops its script only if the command died of the signal.
    process.kill(process.pid, signal);
  });
}

/** A Blob's own stream may give gigabytes at once, which one write cannot take. */
export async function* chunksOf(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < blob.size; at += CHUNK_BYTES) {
    yield new Uint8Array(await blob.slice(at, at + CHUNK_BYTES).arrayBuffer());
  }
}

/** Writes to standard output, at its reader's pace. */
export async function print(content: Content): Promise<void> {
  for await (const chunk of content) {
    if (process.stdout.isTTY) clearProgress();
    await new Promise<void>((resolve, reject) => {
      process.stdout.write(chunk, (error) => (error ? reject(error) : resolve()));
    }).catch(failOn("standard output"));
  }
}

/** Checks and opens an output before the work starts, so that the work is not done in vain. */
export async function openOutput(path: string, inputs: Input[], { force }: Flags): Promise<Output> {
  const existing = path === "-" ? fstatSync(1) : await stat(path).catch(() => undefined);
  const same = inputs.find(({ stats }) => existing?.isFile() && isSameFile(stats, existing));
  if (same) throw new UsageError(`${same.name} is both an input and the output. Write to another file.`);
  if (path === "-") return { write: print, finish() {} };
  if (existing?.isDirectory()) throw new UsageError(`${path} is a directory. Name a file in it.`);
  // A device or a pipe is written to, not replaced.
  if (existing && !existing.isFile())
    return { write: (content) => writeFile(path, content).catch(failOn(path)), finish() {} };

  const checkFree = (): void => {
    if (!force && existsSync(path)) throw new UsageError(`${path} exists. Pass --force to overwrite it.`);
  };
  checkFree();
  const target = existing ? await realpath(path) : path;
  const partial = join(dirname(target), `.bbwt-${randomUUID()}.partial`);
  partialFiles.add(partial);
  const file = await open(partial, "wx", modeFor(inputs)).catch(failOn(path));
  return {
    async write(content) {
      await writeFile(file, content).catch(failOn(path));
      await file.close().catch(failOn(path));
    },
    finish() {
      checkFree();
      renameSync(partial, target);
    },
  };
}

function isSameFile(first: Stats, second: Stats): boolean {
  return first.dev === second.dev && first.ino === second.ino;
}

/** What is made from a private file is private. */
function modeFor(inputs: Input[]): number {
  return 0o600 | inputs.reduce((mode, { stats }) => (stats.isFile() ? mode & stats.mode : mode), 0o666);
}
