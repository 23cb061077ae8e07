import { type Limits, PROGRESS_INTERVAL_MS } from "../../contract/protocol.ts";
import type { Bytes, JobOptions } from "../../contract/types.ts";
import type { StreamFeed } from "../sources/stream-feed.ts";

/** One call of the public API, from its start until it settles. */
export class Call {
  #resolveOver!: () => void;
  /** The streams among its sources. */
  readonly streams: StreamFeed[] = [];
  /** What gives each of its sources that is a stored file or a handle. */
  readonly files: (() => Promise<Blob>)[] = [];
  /** What it waits for before it takes a turn, such as an earlier write. */
  readonly waits: (() => Promise<unknown>)[] = [];
  /** Takes its result, if that is a stream. Resolves when the reader has taken the bytes. */
  push: ((bytes: Bytes) => Promise<void>) | undefined;
  /** Resolves once it is stopped or complete. */
  readonly over = new Promise<void>((resolve) => {
    this.#resolveOver = resolve;
  });
  readonly limits: Limits;
  /** How long each stream among its sources is expected to be. */
  readonly sizeHint: number | undefined;
  readonly onProgress: JobOptions["onProgress"];
  /** Whether it was stopped, and why. An `AbortSignal` would cost a small call a twentieth of its time. */
  stopped: { reason: unknown } | undefined;
  /** Each is called when that happens. */
  readonly onStop = new Set<(reason: unknown) => void>();
  #over = false;
  #fraction = 0;
  #reportedAt = Number.NEGATIVE_INFINITY;

  constructor(limits: Limits, { onProgress, sizeHint }: JobOptions = {}) {
    this.limits = limits;
    this.sizeHint = sizeHint;
    this.onProgress = onProgress;
  }

  /** Passes progress on, unless it is too soon: reports pile up while this thread is busy. */
  report(fraction: number, phase: string): void {
    const now = performance.now();
    if (!(fraction < 1) || now - this.#reportedAt < PROGRESS_INTERVAL_MS * 0.9) return;
    this.#reportedAt = now;
    this.#tell(Math.max(fraction, this.#fraction), phase);
  }

  /** Rejects the call with `reason` at once, unless it is over. */
  stop(reason: unknown): void {
    if (this.#over) return;
    this.#over = true;
    this.stopped = { reason };
    for (const listener of this.onStop) listener(reason);
    this.#resolveOver();
  }

  throwIfStopped(): void {
    if (this.stopped) throw this.stopped.reason;
  }

  /** The point of no return: reports the end, and throws if the call was stopped. Now it cannot be. */
  complete(): void {
    this.#tell(1, "done");
    this.throwIfStopped();
    this.#over = true;
    this.#resolveOver();
  }

  #tell(fraction: number, phase: string): void {
    const { onProgress } = this;
    if (this.#over || !onProgress) return;
    this.#fraction = fraction;
    try {
      onProgress({ fraction, phase });
    } catch (error) {
      this.stop(error);
    }
  }
}
