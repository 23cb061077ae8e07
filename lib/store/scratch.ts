// Why no scratch file stays, and no tab removes another's:
// - All namespaces keep them in one folder, and nothing else is in it.
// - A worker takes a file's lock before it makes the file, and holds it until it has removed the file.
// So a file there whose lock is free has lost its worker, and `sweepScratch` removes it.

import { BbwtError } from "../contract/errors.ts";
import type { ByteFile, Scratch } from "../contract/io.ts";
import { Access } from "./access.ts";
import { rethrow } from "./failures.ts";
import { Folder } from "./folder.ts";
import { lockOf, whenUnused } from "./locks.ts";

/** Scratch files in OPFS, for a worker. */
export class ScratchFiles implements Scratch {
  readonly #removals: (() => Promise<void>)[] = [];

  /** Storage in which no file can be made is `unsupported`, so that a call may do without it. */
  create(size: number): Promise<ByteFile> {
    return this.#create(size).catch((error: unknown) => {
      if (!(error instanceof BbwtError) || error.code !== "io") throw error;
      throw new BbwtError("unsupported", error.message, { cause: error.cause });
    });
  }

  /** Removes all files made so far. */
  async close(): Promise<void> {
    await Promise.all(this.#removals.splice(0).map((remove) => remove()));
  }

  async #create(size: number): Promise<ByteFile> {
    const folder = await Folder.ofScratch();
    const id = crypto.randomUUID();
    const unlock = await new Promise<() => void>((locked, reject) => {
      navigator.locks.request(lockOf(id), () => new Promise<void>((over) => locked(over))).catch(reject);
    }).catch(rethrow);
    let access: Access | undefined;
    this.#removals.push(async () => {
      await access?.close();
      await folder.remove(id);
      unlock();
    });
    access = await Access.open(await folder.file(id, { create: true }));
    return access.resize(size);
  }
}

/** Removes the scratch files of workers that are gone, and the others once theirs is. It never rejects. */
export async function sweepScratch(locksMeet: () => Promise<boolean>): Promise<void> {
  try {
    const folder = await Folder.ofScratch();
    const ids = await folder.ids();
    if (ids.size === 0 || !(await locksMeet())) return;
    await Promise.all(Array.from(ids, (id) => whenUnused(id, () => folder.remove(id))));
  } catch {
    // There is no storage, or the next sweep tries again.
  }
}
