// A file is written under a hidden name beside its own, and gets its name only when it is whole.

import { randomUUID } from "node:crypto";
import { fstat, lstatSync, renameSync, type Stats } from "node:fs";
import { open, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { failOn, UsageError } from "../failures.ts";
import { type Content, writeDescriptor } from "./descriptors.ts";
import type { Input } from "./inputs.ts";
import { followLinks } from "./paths.ts";
import { shareLike } from "./permissions.ts";
import { partialFiles } from "./signals.ts";

export interface Output {
  readonly isTerminal: boolean;
  write(content: Content): Promise<void>;
  /** Gives the file its name. It is synchronous, so that no signal comes between the files of one result. */
  finish(): void;
}

/** Checks and opens an output before the work starts, so that the work is not done in vain. */
export async function openOutput(path: string, inputs: Input[], force = false): Promise<Output> {
  const name = path === "-" ? "standard output" : path;
  const fail = failOn(name);
  const target = path === "-" ? 1 : await followLinks(path).catch(fail);
  const existing = await (typeof target === "number" ? promisify(fstat)(target) : statIfAny(path)).catch(
    fail,
  );
  const same = existing && inputs.find(({ stats }) => holdsSameData(stats, existing));
  if (same) throw new UsageError(`${same.name} is both an input and the output. Write to another file.`);
  if (typeof target === "number") {
    return {
      isTerminal: isatty(target),
      write: (content) => writeDescriptor(target, content, name),
      finish() {},
    };
  }
  if (existing?.isDirectory() || /[/]$/.test(path))
    throw new UsageError(`${path} is a directory. Name a file in it.`);

  const checkFree = (): void => {
    if (force || !lstatSync(path, { throwIfNoEntry: false })) return;
    throw new UsageError(`${path} exists. Pass --force to overwrite it.`);
  };
  if (!existing || existing.isFile() || existing.isBlockDevice()) checkFree();
  // A device or a pipe is written to, not replaced.
  const partial =
    existing?.isFile() === false ? undefined : join(dirname(target), `.bbwt-${randomUUID()}.partial`);
  if (partial) partialFiles.add(partial);
  const file = await (partial ? open(partial, "wx", 0o600) : open(target, "w")).catch(fail);
  if (partial)
    await shareLike(
      file,
      inputs.map(({ stats }) => stats),
      existing,
    );
  return {
    isTerminal: isatty(file.fd),
    async write(content) {
      await writeDescriptor(file.fd, content, name);
      // What is overwritten must not go before the new data is on the disk.
      if (existing?.isFile() || existing?.isBlockDevice()) await file.sync().catch(fail);
      await file.close().catch(fail);
    },
    finish() {
      if (!partial) return;
      checkFree();
      try {
        renameSync(partial, target);
      } catch (error) {
        fail(error);
      }
    },
  };
}

async function statIfAny(path: string): Promise<Stats | undefined> {
  return stat(path).catch((error: NodeJS.ErrnoException) =>
    error.code === "ENOENT" ? undefined : Promise.reject(error),
  );
}

function holdsSameData(first: Stats, second: Stats): boolean {
  if (first.isBlockDevice() && second.isBlockDevice()) return first.rdev === second.rdev;
  return first.isFile() && first.dev === second.dev && first.ino === second.ino;
}
