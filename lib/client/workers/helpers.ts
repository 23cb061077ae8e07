import { setIdleTimeout } from "../../platform/node.ts";
import { type HelperSource, IDLE_MS, type JobHelpers, WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";

/**
 * The helpers of one worker, which cannot start workers itself: only the page has `createWorker`.
 * They serve one of its jobs at a time, and stay warm for the next.
 */
export class HelperPool implements HelperSource {
  readonly #createWorker: () => Worker;
  #idle: WorkerBridge[] = [];
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #ended = false;

  constructor(createWorker: () => Worker) {
    this.#createWorker = createWorker;
  }

  lendTo(call: Call): JobHelpers {
    const lent: WorkerBridge[] = [];
    let running = 0;
    const helperAt = (index: number): WorkerBridge => (lent[index] ??= this.#take());
    return {
      start: async (index) => helperAt(index).started(),
      run: async ({ helper, name, args }, report) => {
        running++;
        const outcome = await helperAt(helper).attempt(call, "runTask", [name, args], report);
        running--;
        return outcome;
      },
      giveBack: (succeeded) => {
        // Only ending a busy helper stops it, and after a failure it may hold much garbage.
        if (succeeded && running === 0 && !this.#ended) this.#keepWarm(call, lent);
        else for (const helper of lent) helper.end();
      },
    };
  }

  end(): void {
    this.#ended = true;
    this.#endIdle();
  }

  #take(): WorkerBridge {
    this.#idle = this.#idle.filter((helper) => !helper.ended);
    return this.#idle.shift() ?? new WorkerBridge(this.#createWorker);
  }

  #keepWarm(call: Call, helpers: WorkerBridge[]): void {
    for (const helper of helpers) helper.run(call, "dropTaskState", []).catch(() => helper.end());
    this.#idle.unshift(...helpers);
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setIdleTimeout(() => this.#endIdle(), IDLE_MS);
  }

  #endIdle(): void {
    clearTimeout(this.#idleTimer);
    for (const helper of this.#idle.splice(0)) helper.end();
  }
}
