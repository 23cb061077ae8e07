import { bitAt, countOnesBelow } from "../../arrays/bits.kernel.ts";
import type { Ints, int, Words } from "../../runtime/portable.ts";

export const KEEP_NOTHING = 0;
/** `kept[row]` becomes the row's position. */
export const KEEP_POSITIONS = 1;
/** `kept[i]` becomes the row of the i-th marked position. */
export const KEEP_MARKED_ROWS = 2;

/** What an induction over bytes keeps beside its last column. */
export interface Recorder {
  mode: int;
  kept: Words;
  marks: Ints;
  /** For each word of `marks`, how many bits are set before it. */
  marksBefore: Words;
}

/** Notes that `positions[from..to)` have the rows `row`, `row + step`, and so on. */
export function record(recorder: Recorder, positions: Words, from: int, to: int, row: int, step: int): void {
  const kept = recorder.kept;
  const marks = recorder.marks;
  if (recorder.mode === KEEP_POSITIONS) {
    for (let i = from; i < to; i++, row += step) kept[row] = positions[i];
  } else if (recorder.mode === KEEP_MARKED_ROWS) {
    for (let i = from; i < to; i++, row += step) {
      const position = positions[i];
      if (bitAt(marks, position) === 0) continue;
      kept[recorder.marksBefore[position >>> 5] + countOnesBelow(marks[position >>> 5], position)] = row;
    }
  }
}
