import type { Call } from "./call.ts";
import { PACE_CHECK_MS } from "./pace.ts";

/** The most calls to run at once. Dormant ones do not count: they may all be waiting for a later call. */
const MAX_RUNNING = 8;

/**
 * Starts calls in their order, one at a time, so that their memory does not add up. A call is overtaken
 * only while it is stalled, because what it waits for may depend on a later call.
 */
export class Turns {
  readonly #waiting = new Map<Call, () => void>();
  /** For each call, whether the last check found it stalled. After the page was busy, any call looks so once. */
  readonly #running = new Map<Call, boolean>();
  #timer: ReturnType<typeof setTimeout> | undefined;

  get waiting(): Call[] {
    return [...this.#waiting.keys()];
  }

  /** Resolves when the call may start. It must then `leave`. */
  take(call: Call): Promise<void> {
    return new Promise((start, reject) => {
      call.signal.throwIfAborted();
      call.signal.addEventListener("abort", () => {
        if (!this.#waiting.delete(call)) return;
        reject(call.signal.reason);
        this.#advance();
      });
      this.#waiting.set(call, start);
      // A call whose result is another call's source shares that one's turn.
      if (call.consumer && this.#running.has(call.consumer)) this.#start(call);
      this.#advance();
    });
  }

  leave(call: Call): void {
    this.#running.delete(call);
    this.#advance();
  }

  #start(call: Call): void {
    this.#waiting.get(call)?.();
    this.#waiting.delete(call);
    this.#running.set(call, false);
  }

  #advance(): void {
    const [next] = this.#waiting.keys();
    if (next && this.#hasRoom()) this.#start(next);
    if (this.#waiting.size > 0 && [...this.#running.keys()].every(({ paces }) => paces.length > 0)) {
      this.#timer ??= setTimeout(() => this.#check(), PACE_CHECK_MS);
    } else {
      clearTimeout(this.#timer);
      this.#timer = undefined;
    }
  }

  #check(): void {
    this.#timer = undefined;
    this.#advance();
    for (const call of this.#running.keys()) this.#running.set(call, isStalled(call));
  }

  #hasRoom(): boolean {
    const running = [...this.#running];
    const awake = running.filter(([{ paces }]) => !paces.some((pace) => pace.dormant));
    return awake.length < MAX_RUNNING && running.every(([call, wasStalled]) => wasStalled && isStalled(call));
  }
}

function isStalled({ paces }: Call): boolean {
  return paces.some((pace) => pace.stalled);
}
