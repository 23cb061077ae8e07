// Why no scratch file stays, and no tab removes another's:
// - All namespaces keep them in one folder, and nothing else is in it.
// - A worker takes a file's lock before it makes the file, and holds it until it has removed the file.
// So a file there whose lock is free has lost its worker, and `sweepScratch` removes it.

import { BbwtError } from "../contract/errors.ts";
import type { OpenFile } from "../contract/io.ts";
import type { Draft, ScratchFile } from "../contract/protocol.ts";
import { openAccess } from "./access.ts";
import { rethrow } from "./failures.ts";
import { Folder } from "./folder.ts";
import { holdLock, lockOf, whenUnused } from "./locks.ts";

/** Makes an empty scratch file. Storage in which none can be made is `unsupported`, so that a call may do without it. */
export async function createScratchFile(): Promise<ScratchFile> {
  const folder = await Folder.ofScratch().catch(asUnsupported);
  const id = crypto.randomUUID();
  let unlock!: () => void;
  const unlocked = new Promise<void>((resolve) => (unlock = resolve));
  const remove = (): Promise<void> => folder.remove(id).then(unlock);
  try {
    await holdLock(lockOf(id), unlocked).catch(rethrow);
    await folder.file(id, { create: true });
  } catch (error) {
    await remove();
    asUnsupported(error);
  }
  return { address: { id }, remove };
}

/** Opens a draft or a scratch file, in a worker. */
export async function openInStorage(address: Draft | { id: string }): Promise<OpenFile> {
  const open = async (folder: Folder): Promise<OpenFile> =>
    openAccess(await folder.file(address.id, { create: false }));
  if ("namespace" in address) return open(await Folder.of(address.namespace));
  return Folder.ofScratch().then(open).catch(asUnsupported);
}

function asUnsupported(error: unknown): never {
  if (!(error instanceof BbwtError) || error.code !== "io") throw error;
  throw new BbwtError("unsupported", error.message, { cause: error.cause });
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
