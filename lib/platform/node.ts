// Node's modules are asked for at run time, so no bundler sees an import, and one build serves everywhere.

/** The process of Node, Bun or Deno. Electron's pages have one too, but they are browsers. */
export function nodeProcess(): NodeJS.Process | undefined {
  const found: Partial<NodeJS.Process> | undefined = globalThis.process;
  const isBrowser = typeof Worker !== "undefined" && (found?.versions?.chrome ?? found?.versions?.chromium);
  return found?.getBuiltinModule && !isBrowser ? (found as NodeJS.Process) : undefined;
}

/** Says whether a worker or a timer keeps Node's process from ending. A browser has no such notion. */
export function keepProcessAlive(handle: object | number, isNeeded: boolean): void {
  (handle as Partial<NodeJS.RefCounted>)[isNeeded ? "ref" : "unref"]?.();
}

/** A timer for tidying up, which a process that is otherwise done does not wait for. */
export function setIdleTimeout(tidy: () => void, milliseconds: number): ReturnType<typeof setTimeout> {
  const timer = setTimeout(tidy, milliseconds);
  keepProcessAlive(timer, false);
  return timer;
}
