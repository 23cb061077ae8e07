// Who is using a stored file's name. Jobs and downloads hold it, and may share it. Writing or deleting
// claims it alone. Web Locks carry this between tabs; a page with none has no OPFS to share either.

const hasLocks = navigator.locks?.query().then(
  () => true,
  () => false,
);

/** This tab's holds, each until its promise resolves. */
const holds = new Set<{ name: string; until: Promise<unknown> }>();

const lockOf = (name: string): string => `bbwt-demo:${name}`;
const holdsOn = (name: string) => [...holds].filter((held) => held.name === name);

/** Keeps `name` from being deleted or given to another file, until `until` resolves. */
export async function hold(name: string, until: Promise<unknown>): Promise<void> {
  const held = { name, until };
  holds.add(held);
  until.then(() => holds.delete(held));
  if (await hasLocks) await navigator.locks.request(lockOf(name), { mode: "shared" }, () => until);
}

export async function isHeld(name: string): Promise<boolean> {
  return (await withClaim(name, async () => "free")) === undefined;
}

/** Runs `use` while nothing else has `name`; or gives `undefined` at once, if something has. */
export async function withClaim<T>(name: string, use: () => Promise<T>): Promise<T | undefined> {
  if (holdsOn(name).length > 0) return undefined;
  if (!(await hasLocks)) return use();
  return navigator.locks.request(lockOf(name), { ifAvailable: true }, (lock) => (lock ? use() : undefined));
}

/** Waits until nothing else has `name`, and then runs `use` under a claim. */
export async function whenFree<T>(name: string, use: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  if (await hasLocks) return navigator.locks.request(lockOf(name), { signal }, use);
  await Promise.all(holdsOn(name).map(({ until }) => until));
  signal?.throwIfAborted();
  return use();
}
