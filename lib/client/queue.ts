import { BbwtError } from "../contract/errors.ts";
import { setIdleTimeout } from "../platform/node.ts";
import { IDLE_MS, WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";
import { HelperPool } from "./helpers.ts";

/** How long a call may keep others waiting while it waits for a stream, and how many may wait so. */
const STREAM_PATIENCE_MS = 500;
const MAX_RUNNING = 8;

interface Waiter {
  call: Call;
  start: () => void;
}

/**
 * Gives calls a worker in turn, so that their memory does not add up, and so that stopping one, which
 * ends its worker, harms no other. A call whose stream is slow keeps its worker but passes the turn
 * on: the stream may be waiting for a later call.
 */
export class JobQueue {
  readonly #createWorker: () => Worker;
  readonly #waiting = new Set<Waiter>();
  #turn: Call | undefined;
  #running = 0;
  #spare: WorkerBridge | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  constructor(createWorker: () => Worker) {
    this.#createWorker = createWorker;
  }

  /** Runs `task` when the calls before it are done, with a worker to itself. */
  async run<T>(call: Call, task: (worker: WorkerBridge) => Promise<T>): Promise<T> {
    await this.#waitForTurn(call);
    const patience =
      call.streams.length > 0 ? setTimeout(() => this.#passIfReading(call), STREAM_PATIENCE_MS) : 0;
    try {
      call.signal.throwIfAborted();
      return await this.#lendWorker(call, task);
    } finally {
      clearTimeout(patience);
      this.#running--;
      if (this.#turn === call) this.#turn = undefined;
      this.#advance();
    }
  }

  /** Ends the idle worker. The others end with their calls. */
  close(): void {
    this.#closed = true;
    this.#takeSpare()?.end();
  }

  #waitForTurn(call: Call): Promise<void> {
    return new Promise((start, reject) => {
      const waiter = { call, start };
      call.signal.addEventListener("abort", () => {
        if (this.#waiting.delete(waiter)) reject(call.signal.reason);
      });
      this.#waiting.add(waiter);
      this.#advance();
    });
  }

  #advance(): void {
    const [next] = this.#waiting;
    if (!next || this.#turn || this.#running === MAX_RUNNING) return;
    this.#waiting.delete(next);
    this.#turn = next.call;
    this.#running++;
    next.start();
  }

  #passIfReading(call: Call): void {
    if (call.streams.every((stream) => stream.ended)) return;
    this.#turn = undefined;
    this.#advance();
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
      if (worker.timedOut) for (const waiter of this.#waiting) waiter.call.stop(error);
      if (leavesWorkerUnfit(error)) worker.end(error);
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
    if (this.#closed) worker.end();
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
