/**
 * Runs `use` while no other tab may claim `name`; or gives `undefined` at once, if one has.
 * A page with no Web Locks has no OPFS either, so it shares nothing with other tabs.
 */
export async function withClaim<T>(
  onDisk: boolean,
  name: string,
  use: () => Promise<T>,
): Promise<T | undefined> {
  if (!onDisk) return use();
  return navigator.locks.request(`bbwt-demo:${name}`, { ifAvailable: true }, (lock) =>
    lock ? use() : undefined,
  );
}
