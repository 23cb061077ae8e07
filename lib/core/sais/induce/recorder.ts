/** Ways to keep more of an induction over bytes than its last column. */

import type { LengthOneFactors } from "../classify/lms.ts";
import type { Recorder } from "./recorder.kernel.ts";
import { KEEP_NOTHING, KEEP_POSITIONS } from "./recorder.kernel.ts";

export interface RowRecorder extends Recorder {
  /** Hears that the factors that are just `symbol` have the rows from `row` on. */
  lengthOneFactors(symbol: number, row: number): void;
}

export function noRecorder(): RowRecorder {
  const none = new Uint32Array(0);
  return {
    mode: KEEP_NOTHING,
    kept: none,
    marks: new Int32Array(0),
    marksBefore: none,
    lengthOneFactors() {},
  };
}

/** Writes the position of every row to `order`. The source must be the text. */
export function positionRecorder(order: Uint32Array, { firsts, counts }: LengthOneFactors): RowRecorder {
  return {
    ...noRecorder(),
    mode: KEEP_POSITIONS,
    kept: order,
    lengthOneFactors(symbol, row) {
      for (let i = 0; i < counts[symbol]; i++) order[row + i] = firsts[symbol] + i;
    },
  };
}
