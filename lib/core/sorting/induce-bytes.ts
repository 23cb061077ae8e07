/**
 * Steps 5 and 6 of the paper for bytes, without a suffix array: each bucket is a queue, and a row is
 * forgotten once its symbol is written. Entries are positions in a *source*, which is the text or
 * its dictionary. In both, every phrase starts just after a greater byte.
 *
 * A bucket's rows are its L rows, its singles and its S rows. The L pass leaves the symbols before
 * a bucket's seeds at the start of its S rows, where the S pass finds them for the S* rows.
 */

import { portion, type Report } from "../../contract/report.ts";
import { allocate } from "../../memory/allocate.ts";
import { isEmpty } from "../kernels/block-queues.ts";
import type { Induction } from "../kernels/induce-bytes.ts";
import { inChunks, viewOf } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";
import { createQueues } from "./block-queues.ts";
import type { RowObserver } from "./observers.ts";

/** For each byte value, its number of rows, of S* rows and of singles. */
export interface Buckets {
  sizes: Uint32Array;
  seeds: Uint32Array;
  singles: Uint32Array;
}

/** What the L pass leaves for the S pass, for each bucket. */
interface Handover {
  /** One past the last symbol that is left for its S* rows. */
  leftEnds: Uint32Array;
  /** One past its L rows, and how many of those are turns. */
  turnsEnds: Uint32Array;
  turnCounts: Uint32Array;
}

/** The last column, from the sorted seeds at the start of `pool` (see `allocatePool`). */
export function induceBytes(
  source: Uint8Array,
  pool: Uint32Array,
  buckets: Buckets,
  observer: RowObserver,
  report: Report,
): Uint8Array<ArrayBuffer> {
  const last = allocate(Uint8Array, sum(buckets.sizes));
  const queues = createQueues(pool, sum(buckets.seeds));
  const induction = {
    source,
    sourceView: viewOf(source),
    last,
    queues,
    observer,
    turns: 0,
    leftEnd: 0,
    turnsEnd: 0,
  };
  const handover = induceL(induction, buckets, observer, portion(report, 0, 0.5));
  induceS(induction, buckets, handover, portion(report, 0.5, 1));
  return last;
}

function sum(values: Uint32Array): number {
  return values.reduce((total, value) => total + value, 0);
}

function induceL(induction: Induction, buckets: Buckets, observer: RowObserver, report: Report): Handover {
  const { queues, last } = induction;
  const leftEnds = new Uint32Array(256);
  const turnsEnds = new Uint32Array(256);
  const turnCounts = new Uint32Array(256);
  for (let symbol = 0, start = 0, seed = 0; symbol < 256; start += buckets.sizes[symbol++]) {
    if (buckets.sizes[symbol] === 0) continue;
    let row = start;
    induction.turns = 0;
    while (!isEmpty(queues, symbol)) {
      row = kernels.drainL(induction, symbol, row);
      report(row / last.length, "inducing");
    }
    turnsEnds[symbol] = row;
    turnCounts[symbol] = induction.turns;
    observer.singles(symbol, row);
    last.fill(symbol, row, row + buckets.singles[symbol]);
    row += buckets.singles[symbol];
    inChunks(buckets.seeds[symbol], (from, to) => {
      kernels.drainSeeds(induction, symbol, seed + from, seed + to, row + from);
      report((row + to) / last.length, "inducing");
    });
    seed += buckets.seeds[symbol];
    leftEnds[symbol] = row + buckets.seeds[symbol];
  }
  return { leftEnds, turnsEnds, turnCounts };
}

function induceS(induction: Induction, buckets: Buckets, handover: Handover, report: Report): void {
  const { queues, last } = induction;
  for (let symbol = 255, end = last.length; symbol >= 0; end -= buckets.sizes[symbol--]) {
    induction.leftEnd = handover.leftEnds[symbol];
    for (let row = end; !isEmpty(queues, symbol); ) {
      row = kernels.drainS(induction, symbol, row);
      report(1 - row / last.length, "inducing");
    }
    induction.turnsEnd = handover.turnsEnds[symbol];
    inChunks(handover.turnCounts[symbol], (from, to) => kernels.drainTurns(induction, symbol, to - from));
  }
}
