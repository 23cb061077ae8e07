// Once a site's data is cleared, a Chromium page keeps its old Web Locks until it reloads, while new
// workers and tabs get new ones. It is then granted locks that they hold, and its own protect nothing.
// That is a fact about the page, so all of its clients share what is known here.

/** The root of the site's files when the page first relied on its locks. Clearing makes another. */
let firstRoot: Promise<FileSystemDirectoryHandle | undefined> | undefined;

/** Whether the page saw the lock of each worker so far, if there was any. */
let sawWorkers: boolean | undefined;

async function currentRoot(): Promise<FileSystemDirectoryHandle | undefined> {
  try {
    return await navigator.storage.getDirectory();
  } catch {
    return undefined;
  }
}

/** Whether a worker's lock shows as held. If so, `onFree` is called when that worker ends. */
export async function watchLifeLock(name: string, signal: AbortSignal, onFree: () => void): Promise<boolean> {
  firstRoot ??= currentRoot();
  const isHeld = await navigator.locks.request(name, { ifAvailable: true }, (lock) => lock === null);
  if (isHeld) navigator.locks.request(name, { signal }, onFree).catch(() => {});
  return isHeld;
}

/** Notes whether a live worker's lock was seen. */
export function noteWorker(isLockSeen: boolean): void {
  sawWorkers = isLockSeen && sawWorkers !== false;
}

/** Whether the page's locks meet those of other tabs and workers. The first answer needs `startWorker`. */
export async function locksMeet(startWorker: () => Promise<unknown>): Promise<boolean> {
  firstRoot ??= currentRoot();
  if (sawWorkers === undefined) await startWorker();
  const [first, current] = await Promise.all([firstRoot, currentRoot()]);
  const isSame = first && current ? await first.isSameEntry(current).catch(() => true) : true;
  return isSame && sawWorkers !== false;
}
