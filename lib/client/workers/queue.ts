import { BbwtError } from "../../contract/errors.ts";
import { setIdleTimeout } from "../../platform/node.ts";
import { IDLE_MS, WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";
import { HelperPool } from "./helpers.ts";
import { Turns } from "./turns.ts";

/** Gives each call a worker to itself, in turn, so that stopping one, which ends its worker, harms no other. */
export class JobQueue {
  readonly #createWorker: () => Worker;
  readonly #cleanUp: () => void;
  readonly #turns = new Turns();
  #spare: WorkerBridge | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  /** `cleanUp` is called when a worker has ended in mid-call, and may have left files. */
  constructor(createWorker: () => Worker, cleanUp: () => void) {
    this.#cleanUp = cleanUp;
    this.#createWorker = createWorker;
  }

  /** Runs `task` when the calls before it are done, with a worker to itself. */
  async run<T>(call: Call, task: (worker: WorkerBridge) => Promise<T>): Promise<T> {
    await this.#turns.take(call);
    try {
      call.signal.throwIfAborted();
      return await this.#lendWorker(call, task);
    } finally {
      this.#turns.leave(call);
    }
  }

  /** Ends the idle worker. The others end with their calls. */
  close(): void {
    this.#closed = true;
    this.#takeSpare()?.end();
  }

  async #lendWorker<T>(call: Call, task: (worker: WorkerBridge) => Promise<T>): Promise<T> {
    const worker =
      this.#takeSpare() ?? new WorkerBridge(this.#createWorker, new HelperPool(this.#createWorker));
    const stop = (): void => worker.end(call.signal.reason);
    call.signal.addEventListener("abort", stop);
    try {
      return await task(worker);
    } catch (error) {
      // Each waiting call would sit through the same time-out.
      if (worker.timedOut) for (const waiting of this.#turns.waiting) waiting.stop(error);
      if (leavesWorkerUnfit(error)) worker.end(error);
      if (worker.ended) this.#cleanUp();
      throw error;
    } finally {
      call.signal.removeEventListener("abort", stop);
      this.#keepWarm(worker);
    }
  }

  #takeSpare(): WorkerBridge | undefined {
    clearTimeout(this.#idleTimer);
    const spare = this.#spare;
    this.#spare = undefined;
    return spare?.ended ? undefined : spare;
  }

  #keepWarm(worker: WorkerBridge): void {
    if (this.#closed || worker.isSpent) worker.end();
    if (worker.ended) return;
    this.#takeSpare()?.end();
    this.#spare = worker;
    this.#idleTimer = setIdleTimeout(() => this.#takeSpare()?.end(), IDLE_MS);
  }
}

/** After these the worker may hold gigabytes of garbage, or be in no state to go on. */
function leavesWorkerUnfit(error: unknown): boolean {
  return error instanceof BbwtError && ["out-of-memory", "too-large", "worker-failed"].includes(error.code);
}
