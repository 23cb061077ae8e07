// All of a client's workers. Long work runs in turns, each with workers and memory to itself, so that
// ending a turn's workers harms no other call. A turn never waits for a caller's stream or for another
// call, so every turn ends by itself, and turns can simply start in their order. Whatever does wait,
// waits on one of the two resident workers.

import type { JobOutcome, Limits, Needs } from "../../contract/protocol.ts";
import { setIdleTimeout } from "../../platform/node.ts";
import { WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";
import { Resident } from "./resident.ts";

/** How long a worker stays warm. Only ending it gives all of its memory back. */
const IDLE_MS = 4000;

/** The share of the memory in which bytes may wait, as far as the turns leave it free. */
const WAITING_SHARE = 1 / 4;

export interface Turn {
  readonly needs: Needs;
  /** One of its workers, from 0. It starts when it is first asked for. */
  worker(index: number): WorkerBridge;
  /** Hears how work on one of them has ended. */
  note(outcome: JobOutcome): void;
  /** Gives all of it back. A turn whose call stops does so by itself. */
  leave(): Promise<void>;
}

export class Pool {
  /** Reads callers' streams, feeds their readers, and holds the bytes that wait for either. */
  readonly streams: Resident;
  /** Keeps the open indexes, so that queries answer while a transform runs. */
  readonly indexes: Resident;
  /** To be called when a worker has ended in mid-call, and may have left files. */
  readonly cleanUp: () => void;
  readonly #createWorker: () => Worker;
  readonly #limits: Limits;
  readonly #queue = new Set<{ call: Call; needs: Needs; grant(): void }>();
  readonly #used = { workers: 0, memoryBytes: 0 };
  /** The warm workers. The one that was used last is used next. */
  readonly #idle = new Map<WorkerBridge, { until: number; holdsBatch: boolean }>();
  /** One timer serves them all: to set one for each call is slow. */
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(createWorker: () => Worker, limits: Limits, cleanUp: () => void) {
    this.#createWorker = createWorker;
    this.#limits = limits;
    this.cleanUp = cleanUp;
    this.streams = new Resident(createWorker, IDLE_MS);
    this.indexes = new Resident(createWorker, 0);
  }

  /** Resolves when the call's files are ready, and the turns before it have left it room. */
  async take(call: Call, needs: Needs): Promise<Turn> {
    if (call.waits.length > 0) await Promise.all(call.waits.map((wait) => wait()));
    const turn = await new Promise<Turn>((resolve, reject) => {
      call.throwIfStopped();
      const withdraw = (reason: unknown): void => {
        this.#queue.delete(request);
        reject(reason);
        // All calls may be stopping, and none of them must start a worker.
        queueMicrotask(() => this.#advance());
      };
      const grant = (): void => {
        call.onStop.delete(withdraw);
        resolve(this.#startTurn(call, needs));
      };
      const request = { call, needs, grant };
      call.onStop.add(withdraw);
      this.#queue.add(request);
      this.#advance();
    });
    if (this.#limits.isMemoryGiven) await this.shareMemory();
    return turn;
  }

  /** Starts a worker if it has none, for a call that would otherwise start it only after the streams' worker. */
  warmUp(): void {
    if (this.#used.workers === 0 && this.#idle.size === 0) this.#rest(new WorkerBridge(this.#createWorker));
  }

  /** Tells the streams' worker how many bytes may wait in memory now. Resolves once it has moved the others to files. */
  async shareMemory(): Promise<void> {
    const { memoryBytes, isMemoryGiven } = this.#limits;
    const free = memoryBytes - (isMemoryGiven ? this.#used.memoryBytes : 0);
    await this.streams.inUse?.tell((api) => api.setRoom(Math.min(free, WAITING_SHARE * memoryBytes)));
  }

  /** Ends the workers that are in no turn. The others end with their calls. */
  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#idleTimer);
    for (const worker of this.#idle.keys()) this.#wake(worker).end();
    this.streams.close();
    this.indexes.close();
  }

  #advance(): void {
    for (const request of this.#queue) {
      const { call, needs } = request;
      // A call may have been given more than its client's defaults.
      const fits = (key: "workers" | "memoryBytes"): boolean =>
        this.#used[key] + needs[key] <= Math.max(this.#limits[key], call.limits[key]);
      if (this.#used.workers > 0 && !(fits("workers") && fits("memoryBytes"))) return;
      this.#queue.delete(request);
      request.grant();
    }
  }

  #startTurn(call: Call, needs: Needs): Turn {
    const workers: WorkerBridge[] = [];
    let isSpent = false;
    let hasState = false;
    let isOver = false;
    const leave = async (): Promise<void> => {
      if (isOver) return;
      isOver = true;
      call.onStop.delete(leave);
      // Only ending a busy worker stops it. The first worker is kept last, to be the first again.
      for (const worker of workers.reverse())
        this.#giveBack(worker, needs, isSpent || !!call.stopped, call.stopped?.reason);
      if (hasState) for (const worker of workers) worker.tell((api) => api.dropState());
      this.#count(needs, -1);
      queueMicrotask(() => this.#advance());
      if (this.#limits.isMemoryGiven) await this.shareMemory();
    };
    call.onStop.add(leave);
    this.#count(needs, 1);
    return {
      needs,
      worker: (index) => {
        if (isOver) throw call.stopped?.reason ?? new Error("The turn is over.");
        while (workers.length <= index) workers.push(this.#hire(call, needs));
        return workers[index];
      },
      note: (outcome) => {
        isSpent ||= outcome.isSpent;
        hasState ||= outcome.hasState;
      },
      leave,
    };
  }

  #count(needs: Needs, sign: number): void {
    this.#used.workers += sign * needs.workers;
    this.#used.memoryBytes += sign * needs.memoryBytes;
  }

  #hire({ limits }: Call, needs: Needs): WorkerBridge {
    const warm = [...this.#idle.keys()].filter((worker) => !worker.ended);
    // What warm workers still hold would come on top of a turn that takes all of a limit.
    const isFull = limits.isMemoryGiven && needs.memoryBytes >= limits.memoryBytes;
    const chosen = warm
      .reverse()
      .find((worker) => !isFull || needs.isBatch || !this.#idle.get(worker)?.holdsBatch);
    if (isFull) for (const worker of warm) if (worker !== chosen) this.#wake(worker).end();
    return chosen ? this.#wake(chosen) : new WorkerBridge(this.#createWorker);
  }

  #wake(worker: WorkerBridge): WorkerBridge {
    this.#idle.delete(worker);
    return worker;
  }

  #giveBack(worker: WorkerBridge, needs: Needs, isSpent: boolean, reason: unknown): void {
    // Each waiting call would sit through the same time-out.
    if (worker.timedOut)
      for (const { call } of this.#queue) worker.started.catch((error) => call.stop(error));
    if (worker.isBusy || worker.ended) this.cleanUp();
    if (worker.isBusy || isSpent || this.#isClosed) worker.end(reason);
    if (!worker.ended) this.#rest(worker, needs.isBatch);
  }

  #rest(worker: WorkerBridge, holdsBatch = false): void {
    this.#idle.set(worker, { until: performance.now() + IDLE_MS, holdsBatch });
    this.#idleTimer ??= setIdleTimeout(() => this.#endIdle(), IDLE_MS);
  }

  #endIdle(): void {
    this.#idleTimer = undefined;
    for (const [worker, { until }] of this.#idle) {
      const left = until - performance.now();
      if (left <= 0) this.#wake(worker).end();
      else this.#idleTimer ??= setIdleTimeout(() => this.#endIdle(), left);
    }
  }
}
