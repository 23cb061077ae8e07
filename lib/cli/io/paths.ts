import { lstat, readlink, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

/** As in Linux. A longer chain is a loop, which opening the path reports. */
const MAX_LINKS = 40;

/**
 * What a path leads to through its links: a path, which need not exist, or one of our own descriptors, as
 * /dev/stdout does. To open that anew would lose its place in a file, and fails for a socket.
 */
export async function followLinks(path: string): Promise<string | number> {
  const ownDescriptors = await realpath("/dev/fd").catch(() => undefined);
  let current = path;
  for (let links = 0; links < MAX_LINKS; links++) {
    const folder = await realpath(dirname(current));
    const name = basename(current);
    if (folder === ownDescriptors && /^\d+$/.test(name)) return Number(name);
    current = join(folder, name);
    if (!(await lstat(current).catch(() => undefined))?.isSymbolicLink()) break;
    const target = await readlink(current);
    // Not `join`, which would drop a ".." together with a link before it.
    current = isAbsolute(target) ? target : folder + sep + target;
  }
  return current;
}
