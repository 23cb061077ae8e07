import { transfer, wrap } from "comlink";
import type { Chores } from "./worker.ts";
import ChoreWorker from "./worker.ts?worker&inline";

interface ChoreOptions {
  signal?: AbortSignal;
  /** Buffers inside the first argument that the chore may have, which spares a copy. */
  transfer?: ArrayBuffer[];
}

type Result<Name extends keyof Chores> = Awaited<ReturnType<Chores[Name]>>;

/** Runs one chore in a worker of its own. Ending that worker cancels it, and frees all it held. */
export async function runChore<Name extends keyof Chores>(
  name: Name,
  args: Parameters<Chores[Name]>,
  options: ChoreOptions = {},
): Promise<Result<Name>> {
  options.signal?.throwIfAborted();
  const worker = new ChoreWorker();
  const chore = wrap<Record<string, (...args: unknown[]) => unknown>>(worker)[name];
  if (options.transfer) transfer(args[0], options.transfer);
  try {
    return await new Promise<Result<Name>>((resolve, reject) => {
      options.signal?.addEventListener("abort", () => reject(options.signal?.reason));
      worker.onerror = () =>
        reject(new Error("The background work stopped. Reload the page, and try again."));
      chore(...args).then((result) => resolve(result as Result<Name>), reject);
    });
  } finally {
    worker.terminate();
  }
}
