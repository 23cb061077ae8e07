// The client's side of a worker thread of Node, Bun or Deno.

import type { Worker as NodeWorker } from "node:worker_threads";
import { classOf } from "../../contract/arguments.ts";
import { BbwtError } from "../../contract/errors.ts";
import { reasonOf } from "../../contract/failures.ts";
import { isBlob, lendBlob, readRange, takeBlobBack } from "./lent-blobs.ts";
import {
  type BlobRange,
  Listeners,
  mapObjects,
  type ReadAnswer,
  type ReadRequest,
  THREAD_MARK,
} from "./messages.ts";

/** Runs `script` on a new thread, which behaves as a Web Worker as far as the client uses one. */
export function startThread(node: NodeJS.Process, script: string): Worker {
  try {
    const { Worker: Started } = node.getBuiltinModule("worker_threads");
    // The process's own flags, such as a loader's, would only slow the start.
    const thread = new Started(script, { eval: true, execArgv: [], workerData: THREAD_MARK });
    return new Thread(thread) as unknown as Worker;
  } catch (cause) {
    const message = `No worker thread can be started here (${reasonOf(cause)}). Allow them, or use "bbwt/core".`;
    throw new BbwtError("unsupported", message, { cause });
  }
}

class Thread extends Listeners {
  readonly #thread: NodeWorker;
  /** The Blobs that went with each of Comlink's requests. They are lent until it is answered. */
  readonly #loans = new Map<string, BlobRange[]>();

  constructor(thread: NodeWorker) {
    super();
    this.#thread = thread;
    thread.on("message", (message) => this.#receive(message));
    thread.on("messageerror", () => this.dispatch("messageerror", {}));
    thread.on("error", (error) => this.#fail(reasonOf(error)));
    thread.on("exit", () => this.#fail("its thread ended"));
  }

  postMessage(message: { id: string }, transfer: ArrayBuffer[] = []): void {
    const lend = (blob: Blob): BlobRange => {
      const range = lendBlob(blob);
      this.#loans.set(message.id, [...(this.#loans.get(message.id) ?? []), range]);
      return range;
    };
    this.#thread.postMessage(
      mapObjects(message, (item) => (isBlob(item) ? lend(item) : item)),
      transfer,
    );
  }

  terminate(): void {
    for (const id of this.#loans.keys()) this.#endLoan(id);
    this.#thread.terminate();
  }

  ref(): void {
    this.#thread.ref();
  }

  unref(): void {
    this.#thread.unref();
  }

  #receive(message: ReadRequest | { id: string }): void {
    if ("read" in message) {
      this.#answer(message);
    } else {
      this.#endLoan(message.id);
      this.dispatch("message", { data: mapObjects(message, inThisRealm) });
    }
  }

  async #answer({ read, range }: ReadRequest): Promise<void> {
    try {
      const buffer = await readRange(range);
      this.#thread.postMessage({ read, buffer } satisfies ReadAnswer, [buffer]);
    } catch (error) {
      this.#thread.postMessage({ read, failure: reasonOf(error) } satisfies ReadAnswer);
    }
  }

  #endLoan(id: string): void {
    this.#loans.get(id)?.forEach(takeBlobBack);
    this.#loans.delete(id);
  }

  #fail(message: string): void {
    this.dispatch("error", { message, preventDefault() {} });
  }
}

/** Test runners have typed arrays of their own, and to their matchers one of Node's is not equal. */
function inThisRealm(item: object): object {
  if (!ArrayBuffer.isView(item)) return item;
  const type = globalThis[classOf(item) as "Uint8Array"];
  const { buffer, byteOffset, length } = item as Uint8Array;
  return (item as object) instanceof type ? item : new type(buffer, byteOffset, length);
}
