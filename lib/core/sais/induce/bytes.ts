/**
 * Steps 5 and 6 of the paper for bytes, without a suffix array: each bucket is a queue, and a row is
 * forgotten once its symbol is written. Entries are positions in a *source*, which is the text or
 * its dictionary. In both, every LMS substring starts just after a greater byte.
 *
 * A bucket's rows are its L rows, its factors of length 1 and its S rows. The S pass cannot read the
 * symbol before an LMS position from the source: it belongs to another substring. So the L pass, which
 * meets the LMS positions in the same order, leaves those symbols at the start of the bucket's S rows.
 *
 * A *turn* is an S position just before an L. The L pass finds them, and adds them to their buckets' queues,
 * which it has passed by then. The S pass takes them from there, from last to first.
 */

import { copyOf } from "../../../memory/arrays.ts";
import { sum } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { isEmpty, renewQueues } from "./block-queues.kernel.ts";
import { createQueues, QUEUE_COUNT } from "./block-queues.ts";
import type { Induction } from "./bytes.kernel.ts";
import type { RowRecorder } from "./recorder.ts";

/** For each byte value, its number of rows, of LMS rows and of factors of length 1. */
export interface Buckets {
  sizes: Uint32Array;
  lmsCounts: Uint32Array;
  lengthOneCounts: Uint32Array;
}

/** What induction starts from. */
export interface SortedLms {
  source: Uint8Array;
  /**
   * From `allocatePool`. It starts with the sorted LMS positions, each one past the symbol before it in
   * `source`.
   */
  pool: Uint32Array;
  /** Whether some of them are inline entries, which stand for no position. */
  hasInline: boolean;
  buckets: Buckets;
}

/** What the L pass leaves for the S pass, for each bucket. */
interface Handover {
  /** One past the last symbol that is left for its LMS rows. */
  leftEnds: Uint32Array;
  /** The queues' tails before its L rows added their turns. */
  turnFloors: Uint32Array[];
}

/** The last column. Consumes the pool. */
export function induceBytes(
  { source, pool, hasInline, buckets }: SortedLms,
  recorder: RowRecorder,
  workspace: Workspace,
): Uint8Array<ArrayBuffer> {
  const last = workspace.allocate(Uint8Array, sum(buckets.sizes));
  const queues = createQueues(pool, sum(buckets.lmsCounts), workspace);
  const induction = {
    source,
    sourceView: viewOf(source),
    last,
    queues,
    recorder,
    hasInline: Number(hasInline),
    leftEnd: 0,
  };
  const handover = induceL(induction, buckets, recorder, workspace.stage(0, 0.5));
  induceS(induction, buckets, handover, workspace.stage(0.5, 1));
  workspace.release(pool, ...Object.values(handover.turnFloors));
  return last;
}

function induceL(
  induction: Induction,
  buckets: Buckets,
  recorder: RowRecorder,
  workspace: Workspace,
): Handover {
  const { kernels, report } = workspace;
  const { queues, last } = induction;
  const leftEnds = new Uint32Array(256);
  const turnFloors: Uint32Array[] = [];
  for (let symbol = 0, start = 0, lms = 0; symbol < 256; start += buckets.sizes[symbol++]) {
    if (buckets.sizes[symbol] === 0) continue;
    let row = start;
    turnFloors[symbol] = copyOf(queues.tails.subarray(0, symbol), workspace);
    while (!isEmpty(queues, symbol)) {
      row = kernels.drainL(induction, symbol, row);
      report("inducing", row, last.length);
    }
    recorder.lengthOneFactors(symbol, row);
    last.fill(symbol, row, row + buckets.lengthOneCounts[symbol]);
    row += buckets.lengthOneCounts[symbol];
    inChunks(buckets.lmsCounts[symbol], (from, to) => {
      kernels.drainLms(induction, lms + from, lms + to, row + from);
      report("inducing", row + to, last.length);
    });
    lms += buckets.lmsCounts[symbol];
    leftEnds[symbol] = row + buckets.lmsCounts[symbol];
  }
  return { leftEnds, turnFloors };
}

function induceS(induction: Induction, buckets: Buckets, handover: Handover, workspace: Workspace): void {
  const { kernels, report } = workspace;
  const { queues, last } = induction;
  const turnTops = copyOf(queues.tails, workspace);
  renewQueues(queues, QUEUE_COUNT);
  for (let symbol = 255, end = last.length; symbol >= 0; end -= buckets.sizes[symbol--]) {
    if (buckets.sizes[symbol] === 0) continue;
    induction.leftEnd = handover.leftEnds[symbol];
    for (let row = end; !isEmpty(queues, symbol); ) {
      row = kernels.drainS(induction, symbol, row);
      report("inducing", last.length - row, last.length);
    }
    kernels.unstack(queues, turnTops, handover.turnFloors[symbol], symbol);
  }
  workspace.release(turnTops);
}
