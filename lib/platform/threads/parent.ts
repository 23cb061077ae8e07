// The worker's side of a thread of Node, Bun or Deno.

import type { MessagePort } from "node:worker_threads";
import type { Endpoint } from "comlink";
import {
  type BlobRange,
  Listeners,
  mapObjects,
  type ReadAnswer,
  type ReadRequest,
  THREAD_MARK,
} from "./messages.ts";

/** The line to the client, if this thread is one that a client started. */
export function threadParent(node: NodeJS.Process): Endpoint | undefined {
  const { parentPort, workerData } = node.getBuiltinModule("worker_threads");
  return parentPort && workerData === THREAD_MARK ? (new Parent(parentPort) as Endpoint) : undefined;
}

class Parent extends Listeners {
  readonly #port: MessagePort;
  readonly #reads = new Map<number, (answer: ReadAnswer) => void>();
  #lastRead = 0;

  constructor(port: MessagePort) {
    super();
    this.#port = port;
    port.on("message", (message) => this.#receive(message));
    port.on("messageerror", () => this.dispatch("messageerror", {}));
  }

  postMessage(message: unknown, transfer: ArrayBuffer[] = []): void {
    this.#port.postMessage(
      mapObjects(message, (item) => (item instanceof BorrowedBlob ? item.range : item)),
      transfer,
    );
  }

  async read(range: BlobRange): Promise<ArrayBuffer> {
    const read = ++this.#lastRead;
    this.#port.postMessage({ read, range } satisfies ReadRequest);
    const answer = await new Promise<ReadAnswer>((resolve) => this.#reads.set(read, resolve));
    this.#reads.delete(read);
    if ("failure" in answer) throw new Error(answer.failure);
    return answer.buffer;
  }

  #receive(message: ReadAnswer | { id: string }): void {
    if ("read" in message) {
      this.#reads.get(message.read)?.(message);
    } else {
      const borrow = (item: object): object =>
        "lentBlob" in item ? new BorrowedBlob(this, item as BlobRange) : item;
      this.dispatch("message", { data: mapObjects(message, borrow) });
    }
  }
}

/** Stands for a Blob that stayed with the client. Jobs may use only these members of a Blob. */
class BorrowedBlob {
  readonly range: BlobRange;
  readonly size: number;
  readonly name: string | undefined;
  readonly #parent: Parent;

  constructor(parent: Parent, range: BlobRange) {
    this.#parent = parent;
    this.range = range;
    this.size = range.size;
    this.name = range.name;
  }

  /** Neither offset may be negative. */
  slice(start = 0, end = this.size): BorrowedBlob {
    const from = Math.min(start, this.size);
    const size = Math.max(Math.min(end, this.size) - from, 0);
    return new BorrowedBlob(this.#parent, {
      lentBlob: this.range.lentBlob,
      start: this.range.start + from,
      size,
    });
  }

  arrayBuffer(): Promise<ArrayBuffer> {
    return this.#parent.read(this.range);
  }
}
