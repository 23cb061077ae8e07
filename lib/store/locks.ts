/** The Web Lock of a file in OPFS. */
export function lockOf(id: string): string {
  return `bbwt:file:${id}`;
}

/** Runs `cleanUp` under the file's lock: now if it is free, and otherwise later, without waiting. */
export function whenUnused(id: string, cleanUp: () => Promise<void>): Promise<void> {
  return navigator.locks.request(lockOf(id), { ifAvailable: true }, async (lock) => {
    if (lock) await cleanUp();
    // Nobody is left to hear of a failure, and the next sweep tries again.
    else navigator.locks.request(lockOf(id), cleanUp).catch(() => {});
  });
}

/** Resolves once it has the lock, which it keeps `until` then. If that comes first, it stops waiting and rejects. */
export function holdLock(name: string, until: Promise<void>): Promise<void> {
  const withdrawal = new AbortController();
  until.then(() => withdrawal.abort("It is no longer needed."));
  return new Promise((locked, reject) => {
    const hold = (): Promise<void> => {
      locked();
      return until;
    };
    navigator.locks.request(name, { signal: withdrawal.signal }, hold).catch(reject);
  });
}
