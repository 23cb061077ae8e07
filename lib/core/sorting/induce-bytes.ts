/**
 * Steps 5 and 6 of the paper for bytes, without a suffix array: each bucket is a queue, and a row is
 * forgotten once its symbol is written. Entries are positions in a *source*, which is the text or
 * its dictionary. In both, every phrase starts just after a greater byte.
 *
 * A bucket's rows are its L rows, its singles and its S rows. The L pass leaves the symbols before
 * a bucket's seeds at the start of its S rows, where the S pass finds them for the S* rows.
 */
import { allocate } from "../../contract/memory.ts";
import type { Report } from "../../contract/report.ts";
import { BlockQueues } from "./block-queues.ts";

/** For each byte value, its number of rows, of S* rows and of singles. */
export interface Buckets {
  sizes: Uint32Array;
  seeds: Uint32Array;
  singles: Uint32Array;
}

/** Hears which source position each row has. */
export interface RowObserver {
  /** `positions[from..to)` have the rows `row`, `row + step`, and so on. */
  rows(positions: Uint32Array, from: number, to: number, row: number, step: 1 | -1): void;
  /** The singles of `symbol` have the rows from `row` on. */
  singles(symbol: number, row: number): void;
}

/** No S position holds this byte, so it stops the S pass. */
export const BYTE_GUARD = 255;
/** The queue of the S positions just before an L, which the S pass reads from last to first. */
const TURNS = 256;
/** A queue this short is checked for runs that can be stepped over at once. */
const SHORT_QUEUE = 16;
const REPORT_EVERY = 1 << 19;
const gathered = /* @__PURE__ */ new Uint8Array(1024);

/** The last column, from the sorted seeds at the start of `pool` (see `allocatePool`). */
export function induceBytes(
  source: Uint8Array,
  pool: Uint32Array,
  buckets: Buckets,
  report: Report,
  observer?: RowObserver,
): Uint8Array<ArrayBuffer> {
  const induction = new Induction(source, pool, buckets, report, observer);
  induction.induceL();
  induction.induceS();
  return induction.last;
}

function sum(values: Uint32Array): number {
  return values.reduce((total, value) => total + value, 0);
}

class Induction {
  readonly last: Uint8Array<ArrayBuffer>;
  private readonly source: Uint8Array;
  private readonly buckets: Buckets;
  private readonly queues: BlockQueues;
  private readonly report: Report;
  private readonly observer: RowObserver | undefined;
  /** For each bucket, one past the last symbol that the L pass left for its S* rows. */
  private readonly leftEnds: Uint32Array = new Uint32Array(256);
  /** For each bucket, how many turns its L rows made. */
  private readonly turnCounts: Uint32Array = new Uint32Array(256);
  private rowsDone = 0;
  private reportAt = REPORT_EVERY;

  constructor(
    source: Uint8Array,
    pool: Uint32Array,
    buckets: Buckets,
    report: Report,
    observer?: RowObserver,
  ) {
    this.source = source;
    this.buckets = buckets;
    this.queues = new BlockQueues(pool, sum(buckets.seeds));
    this.report = report;
    this.observer = observer;
    this.last = allocate(Uint8Array, sum(buckets.sizes));
  }

  induceL(): void {
    const { queues, buckets } = this;
    for (let symbol = 0, start = 0, seed = 0; symbol < 256; start += buckets.sizes[symbol++]) {
      if (buckets.sizes[symbol] === 0) continue;
      let row = start;
      while (queues.heads[symbol] !== queues.tails[symbol]) {
        row += this.skipRuns(symbol, row, 1);
        const from = queues.heads[symbol];
        const to = queues.readableEnd(symbol);
        this.observer?.rows(queues.pool, from, to, row, 1);
        this.turnCounts[symbol] += this.stepL(symbol, from, to, row);
        queues.advance(symbol, to);
        row += to - from;
        this.count(to - from);
      }
      this.observer?.singles(symbol, row);
      this.last.fill(symbol, row, row + buckets.singles[symbol]);
      row += buckets.singles[symbol];
      for (const end = seed + buckets.seeds[symbol]; seed < end; ) {
        const blockEnd = queues.blockEnd(seed);
        const to = Math.min(end, blockEnd);
        this.stepL(symbol, seed, to, row);
        if (to === blockEnd) queues.recycle(seed);
        row += to - seed;
        seed = to;
      }
      this.leftEnds[symbol] = row;
    }
  }

  induceS(): void {
    const { queues, buckets } = this;
    const offsetMask = queues.blockSize - 1;
    let top = queues.tails[TURNS];
    for (let symbol = 255, end = this.last.length; symbol >= 0; end -= buckets.sizes[symbol--]) {
      for (let row = end; queues.heads[symbol] !== queues.tails[symbol]; ) {
        row -= this.skipRuns(symbol, row, -1);
        const from = queues.heads[symbol];
        const to = queues.readableEnd(symbol);
        this.observer?.rows(queues.pool, from, to, row - 1, -1);
        this.stepS(symbol, from, to, row);
        queues.advance(symbol, to);
        row -= to - from;
        this.count(to - from);
      }
      for (let left = this.turnCounts[symbol]; left > 0; ) {
        // `top` is in a block that is still the stack's, at its start if that block is empty.
        if ((top & offsetMask) === 0) top = queues.retreat(top);
        const count = Math.min(left, ((top - 1) & offsetMask) + 1);
        this.stepTurns(top - count, top);
        top -= count;
        left -= count;
      }
    }
  }

  /** Writes the symbols before `pool[from..to)` from `row` on, and queues their positions. Returns the turns. */
  private stepL(symbol: number, from: number, to: number, row: number): number {
    const { source, last, queues } = this;
    const { pool, tails } = queues;
    const offsetMask = queues.blockSize - 1;
    const rowOffset = row - from;
    for (let slot = from; slot < to; slot++) last[rowOffset + slot] = source[pool[slot] - 1];
    let turns = 0;
    for (let slot = from; slot < to; slot++) {
      const before = last[rowOffset + slot];
      const isTurn = (before - symbol) >> 31;
      const queue = before ^ ((before ^ TURNS) & isTurn);
      const tail = tails[queue];
      pool[tail] = pool[slot] - 1;
      tails[queue] = ((tail + 1) & offsetMask) === 0 ? queues.extend(tail + 1) : tail + 1;
      turns = (turns - isTurn) | 0;
    }
    return turns;
  }

  /** Writes the symbols before `pool[from..to)` downwards from `row`, and queues the positions that are S. */
  private stepS(symbol: number, from: number, to: number, row: number): void {
    const { source, last, queues } = this;
    const { pool, tails } = queues;
    const offsetMask = queues.blockSize - 1;
    for (let slot = from; slot < to; slot++) {
      const position = pool[slot];
      gathered[slot - from] = position === 0 ? BYTE_GUARD : source[position - 1];
    }
    let left = this.leftEnds[symbol];
    for (let slot = from; slot < to; slot++) {
      const before = gathered[slot - from];
      const isLms = (symbol - before) >> 31;
      last[--row] = before ^ ((before ^ last[left - 1]) & isLms);
      left += isLms;
      // An S* row writes to a free slot too, but does not claim it.
      const tail = tails[before];
      pool[tail] = pool[slot] - 1;
      tails[before] = (((tail + 1) & offsetMask) | isLms) === 0 ? queues.extend(tail + 1) : tail + 1 + isLms;
    }
    this.leftEnds[symbol] = left;
  }

  /** Queues the S positions in `pool[from..to)`, from last to first. */
  private stepTurns(from: number, to: number): void {
    const { source, queues } = this;
    const { pool, tails } = queues;
    const offsetMask = queues.blockSize - 1;
    for (let slot = from; slot < to; slot++) gathered[slot - from] = source[pool[slot]];
    for (let slot = to - 1; slot >= from; slot--) {
      const queue = gathered[slot - from];
      const tail = tails[queue];
      pool[tail] = pool[slot];
      tails[queue] = ((tail + 1) & offsetMask) === 0 ? queues.extend(tail + 1) : tail + 1;
    }
  }

  /**
   * While all entries of a short queue are inside runs of its symbol, they take turns and write only
   * that symbol. Steps over those rounds, and returns how many rows they fill.
   */
  private skipRuns(symbol: number, row: number, step: 1 | -1): number {
    const { source, queues } = this;
    const { pool } = queues;
    const from = queues.heads[symbol];
    const to = queues.tails[symbol];
    if (!queues.isInOneBlock(symbol) || to - from > SHORT_QUEUE || this.observer) return 0;
    let rounds = 0;
    // The limit grows only while every entry reaches it, so that no entry is scanned far in vain.
    for (let limit = 4; ; limit *= 2) {
      let reach = limit;
      for (let slot = from; slot < to; slot++) reach = runBefore(source, pool[slot] - rounds, symbol, reach);
      rounds += reach;
      if (reach < limit) break;
    }
    if (rounds === 0) return 0;
    for (let slot = from; slot < to; slot++) pool[slot] -= rounds;
    const rows = rounds * (to - from);
    this.last.fill(symbol, step > 0 ? row : row - rows, step > 0 ? row + rows : row);
    this.count(rows);
    return rows;
  }

  private count(rows: number): void {
    this.rowsDone += rows;
    if (this.rowsDone < this.reportAt) return;
    this.report(this.rowsDone / this.last.length, "inducing");
    this.reportAt = this.rowsDone + REPORT_EVERY;
  }
}

/** How many bytes just before `position`, up to `limit`, are `symbol`. */
function runBefore(source: Uint8Array, position: number, symbol: number, limit: number): number {
  const floor = Math.max(0, position - limit);
  let at = position;
  while (at > floor && source[at - 1] === symbol) at--;
  return position - at;
}
