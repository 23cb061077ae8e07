import { setIdleTimeout } from "../../platform/node.ts";
import { WorkerBridge } from "./bridge.ts";

/** One user's place on a resident worker. */
export interface Lease {
  readonly worker: WorkerBridge;
  /** Whether it was the last user. Only its first call counts. */
  release(): boolean;
}

/** A worker that many calls share. It does only short steps, so no abort has to end it. */
export class Resident {
  readonly #createWorker: () => Worker;
  readonly #idleMs: number;
  #current: { worker: WorkerBridge; users: Set<Lease> } | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  /** The worker ends `idleMs` after its last user has left. */
  constructor(createWorker: () => Worker, idleMs: number) {
    this.#createWorker = createWorker;
    this.#idleMs = idleMs;
  }

  /** The worker, while it has users. */
  get inUse(): WorkerBridge | undefined {
    return this.#current?.users.size ? this.#current.worker : undefined;
  }

  lease(): Lease {
    clearTimeout(this.#idleTimer);
    if (!this.#current || this.#current.worker.ended) {
      this.#current = { worker: new WorkerBridge(this.#createWorker), users: new Set() };
    }
    const { worker, users } = this.#current;
    const lease: Lease = {
      worker,
      release: () => {
        if (!users.delete(lease) || users.size > 0) return false;
        if (this.#idleMs === 0) worker.end();
        else if (!worker.ended) this.#idleTimer = setIdleTimeout(() => worker.end(), this.#idleMs);
        return true;
      },
    };
    users.add(lease);
    return lease;
  }

  close(): void {
    clearTimeout(this.#idleTimer);
    this.#current?.worker.end();
  }
}
