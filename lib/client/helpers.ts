import type { Packed } from "../contract/lists.ts";
import type { WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";

/**
 * The workers that code the blocks of one call. The call's own worker reads, writes, and decides how
 * many batches run at once. It cannot start workers itself: only the page has `createWorker`.
 */
export class Helpers {
  readonly #call: Call;
  readonly #startWorker: () => WorkerBridge;
  readonly #all: WorkerBridge[] = [];
  readonly #idle: WorkerBridge[] = [];
  #fraction = 0;
  #ended = false;

  constructor(call: Call, startWorker: () => WorkerBridge) {
    this.#call = call;
    this.#startWorker = startWorker;
  }

  /** Codes a batch that makes up `share` of the call's progress. If that fails, the call stops at once. */
  async run(batch: object, share: number): Promise<Packed> {
    let counted = 0;
    const report = (fraction: number, phase: string): void => {
      this.#fraction += share * (fraction - counted);
      counted = fraction;
      this.#call.report(this.#fraction, phase);
    };
    try {
      const worker = this.#idle.pop() ?? this.#start();
      const result = await worker.run(this.#call, "codeBatch", [batch], report);
      this.#fraction += share * (1 - counted);
      this.#idle.push(worker);
      return result;
    } catch (error) {
      if (!this.#ended) this.#call.stop(error);
      throw new Error("A helper failed.");
    }
  }

  end(): void {
    this.#ended = true;
    for (const worker of this.#all) worker.end();
  }

  #start(): WorkerBridge {
    const worker = this.#startWorker();
    this.#all.push(worker);
    return worker;
  }
}
