// Our folders in OPFS.

export const ROOT_FOLDER = "bbwt";
export const SCRATCH_FOLDER = "scratch";

/** A quick look, which spares most pages the code that sweeps. Where there is no storage, there are none. */
export async function hasScratchFiles(): Promise<boolean> {
  try {
    const ours = await (await navigator.storage.getDirectory()).getDirectoryHandle(ROOT_FOLDER);
    const { done } = await (await ours.getDirectoryHandle(SCRATCH_FOLDER)).keys().next();
    return !done;
  } catch {
    return false;
  }
}
