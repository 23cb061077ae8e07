import { BbwtError } from "../../contract/errors.ts";
import { defaultLimits } from "../../plans/limits.ts";
import { device } from "../../platform/device.ts";
import { WorkerBridge } from "../workers/bridge.ts";
import { Call } from "../workers/call.ts";

/** One index's place on the worker that keeps indexes. */
export interface Lease {
  readonly worker: WorkerBridge;
  /** What the worker knows the index by. */
  readonly id: number;
  /** Frees the index. The last one to go ends the worker. */
  release(): void;
}

/**
 * The worker that keeps a client's open indexes. It is apart from the queue, so queries answer while
 * a transform runs, and outlive the abort that ends the transform's worker.
 */
export class IndexHost {
  readonly #createWorker: () => Worker;
  #current: { worker: WorkerBridge; ids: Set<number> } | undefined;
  #lastId = 0;

  constructor(createWorker: () => Worker) {
    this.#createWorker = createWorker;
  }

  lease(): Lease {
    if (!this.#current || this.#current.worker.ended) {
      this.#current = { worker: new WorkerBridge(this.#createWorker), ids: new Set() };
    }
    const { worker, ids } = this.#current;
    const id = ++this.#lastId;
    ids.add(id);
    const release = (): void => {
      if (!ids.delete(id)) return;
      if (ids.size === 0) worker.end(indexClosed());
      // If the worker is gone, so is the index.
      else worker.run(new Call(undefined, defaultLimits(device())), "closeIndex", [id]).catch(() => {});
    };
    return { worker, id, release };
  }

  close(): void {
    this.#current?.worker.end(indexClosed());
  }
}

export function indexClosed(): BbwtError {
  return new BbwtError("closed", "The index is closed. Build or open it again.");
}
