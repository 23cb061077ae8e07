import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";

/**
 * Opens a new, private file to others, but to nobody who cannot read each of its `sources` and the file
 * that it replaces. It stays private on a disk that refuses the change.
 */
export async function shareLike(
  file: FileHandle,
  sources: Stats[],
  replaced: Stats | undefined,
): Promise<void> {
  const guards = [...(replaced ? [replaced] : []), ...sources.filter((s) => s.isFile() || s.isBlockDevice())];
  const ignore = (): void => {};
  const withOwnGroup = replaced ?? guards.find(({ mode }) => ((mode >> 3) ^ mode) & 0o4);
  if (withOwnGroup) await file.chown(-1, withOwnGroup.gid).catch(ignore);

  const { gid } = await file.stat();
  const usual = replaced ? replaced.mode & 0o777 : 0o666 & ~process.umask();
  await file.chmod(guards.reduce((mode, guard) => mode & allowedBy(guard, gid), usual)).catch(ignore);
  // Only root may.
  if (replaced) await file.chown(replaced.uid, -1).catch(ignore);
}

/** In another group, both its members and the rest may be in the guard's group or not. They get what both have there. */
function allowedBy({ mode, gid }: Stats, newGid: number): number {
  const common = (mode >> 3) & mode & 0o6;
  return 0o711 | (gid === newGid ? mode & 0o66 : (common << 3) | common);
}
