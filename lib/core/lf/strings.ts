/**
 * The inverse of the eBWT. The cycle through a string's row spells its root, backwards and in the
 * string's own rotation. A string that is k copies of its root also owns the next k − 1 rows' cycles.
 */
import { BbwtError } from "../../contract/errors.ts";
import { portion, type Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { bitAt, createBits, setBit } from "../arrays/bits.ts";
import { type Symbols, startOf } from "../arrays/symbols.ts";
import { type LastToFirst, lastToFirst } from "./last-to-first.ts";
import { Tape } from "./tape.ts";
import { Walk } from "./walk.ts";

export function misfit(cause: string): BbwtError {
  return new BbwtError(
    "invalid-input",
    `The rows and lengths do not fit the eBWT's bytes: ${cause}. Pass all three as ebwt() returned them.`,
  );
}

/** The strings that end at `ends`, laid end to end. Every row must turn out to belong to exactly one. */
export function spellStrings(
  last: Symbols,
  rows: Uint32Array,
  ends: Uint32Array,
  cutBits: number,
  report: Report,
): { text: Symbols; lf: LastToFirst } {
  const lf = lastToFirst(last, portion(report, 0, 0.15));
  const walk = new Walk(lf.next, cutBits, rows.length);
  for (let i = 0; i < rows.length; i++) {
    if (ends[i] === startOf(ends, i)) continue;
    if (rows[i] >= last.length)
      throw misfit(`string ${i} has row ${rows[i]}, and there are ${last.length} rows`);
    if (!walk.addStart(rows[i])) throw misfit(`string ${i} has the same row as an earlier string`);
  }
  const ownStarts = walk.pieceCount;
  const tape = new Tape(lf, walk);
  walk.run(tape, portion(report, 0.15, 0.9), "inverting");
  release(lf.next);

  const pieceEnds = walk.allocateByPiece();
  const periods = allocate(Uint32Array, rows.length);
  for (let i = 0, start = 0; i < rows.length; i++) {
    const length = ends[i] - startOf(ends, i);
    if (length === 0) continue;
    periods[i] = layRoot(walk, start++, ownStarts, ends[i], length, pieceEnds);
    if (periods[i] === 0 || length % periods[i] !== 0)
      throw misfit(`string ${i} is not ${length} symbols long`);
  }
  const text = allocateLike(lf.model, last.length);
  tape.play(pieceEnds, text, portion(report, 0.9, 1));
  walk.release();
  if (repeatRoots(text, ends, periods)) checkPowers(last, rows, ends, periods);
  release(pieceEnds, periods);
  return { text, lf };
}

/** Lays the cycle of a start to end at `end`. Returns its length, or 0 if it exceeds `limit` or meets another string. */
function layRoot(
  { lengths, following }: Walk,
  start: number,
  ownStarts: number,
  end: number,
  limit: number,
  pieceEnds: Uint32Array,
): number {
  let length = 0;
  let piece = start;
  do {
    if (length + lengths[piece] > limit || (piece !== start && piece < ownStarts)) return 0;
    pieceEnds[piece] = end - length;
    length += lengths[piece];
    piece = following[piece];
  } while (piece !== start);
  return length;
}

/** Fills each string from the root at its end. Says whether any is a power. */
function repeatRoots(text: Symbols, ends: Uint32Array, periods: Uint32Array): boolean {
  let anyPower = false;
  for (let i = 0; i < ends.length; i++) {
    const begin = startOf(ends, i);
    const period = periods[i];
    for (let at = ends[i] - period - 1; at >= begin; at--) text[at] = text[at + period];
    anyPower ||= period < ends[i] - begin;
  }
  return anyPower;
}

/** Checks that the further cycles of each power spell its root too, and belong to no other string. */
function checkPowers(last: Symbols, rows: Uint32Array, ends: Uint32Array, periods: Uint32Array): void {
  const { next } = lastToFirst(last, () => {});
  const claimed = createBits(last.length);
  for (let i = 0; i < rows.length; i++) if (periods[i] > 0) setBit(claimed, rows[i]);
  for (let i = 0; i < rows.length; i++) {
    const copies = periods[i] === 0 ? 0 : (ends[i] - startOf(ends, i)) / periods[i];
    // Neighbouring rows with the same last symbol stay neighbours.
    for (let step = 0, row = rows[i]; copies > 1 && step < periods[i]; step++, row = next[row]) {
      for (let copy = row + 1; copy < row + copies; copy++) {
        if (copy >= last.length || last[copy] !== last[row] || bitAt(claimed, copy) === 1) {
          throw misfit(`string ${i} is not ${copies * periods[i]} symbols long`);
        }
        setBit(claimed, copy);
      }
    }
  }
  release(next, claimed);
}
