/** A call is stalled once it has waited this long for one step of bytes. A trickle counts, as a pause does. */
const STALL_MS = 500;
const STEP_BYTES = 1 << 20;

/** Nor may any rate keep other calls out for ever: the bytes may go on until one of those calls ends. */
const LONG_WAIT_MS = 10_000;

/** How long a call waits for one thing that it does not control: a source, a reader, or an earlier write. */
export class Pace {
  readonly #patienceMs: number;
  #waitingSince: number | undefined;
  #waitedInAll = 0;
  #waitedForStep = 0;
  #bytesOfStep = 0;

  /** After `patienceMs` without a byte, no more are expected soon. */
  constructor(patienceMs: number) {
    this.#patienceMs = patienceMs;
  }

  /** Whether later calls may go first. */
  get stalled(): boolean {
    if (this.#waitedInAll + this.#waiting() >= LONG_WAIT_MS) return true;
    return this.#waitingSince !== undefined && this.#waitedForStep + this.#waiting() >= STALL_MS;
  }

  /** Whether its patience has run out. */
  get dormant(): boolean {
    return this.#waiting() >= this.#patienceMs;
  }

  /** A wait begins, unless one is under way. */
  wait(): void {
    this.#waitingSince ??= performance.now();
  }

  /** The wait is over, and `bytes` have come or gone. */
  advance(bytes: number): void {
    const waited = this.#waiting();
    this.#waitingSince = undefined;
    this.#waitedInAll += waited;
    this.#waitedForStep += waited;
    this.#bytesOfStep += bytes;
    if (this.#bytesOfStep >= STEP_BYTES) this.#bytesOfStep = this.#waitedForStep = 0;
  }

  /** There is nothing more to wait for. */
  end(): void {
    this.#waitingSince = undefined;
    this.#waitedInAll = 0;
  }

  #waiting(): number {
    return this.#waitingSince === undefined ? 0 : performance.now() - this.#waitingSince;
  }
}

/** The patience with a source, and with the write that a source comes from. */
export const SOURCE_PATIENCE_MS = 10_000;

/** How often a pace is looked at while somebody depends on it. */
export const PACE_CHECK_MS = 50;
