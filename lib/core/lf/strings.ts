/**
 * The inverse of the eBWT. The cycle through a string's row holds its root, backwards and in the
 * string's own rotation. A string that is k copies of its root also owns the next k − 1 rows' cycles.
 */
import { BbwtError } from "../../contract/errors.ts";
import { bitAt, createBits, setBit } from "../arrays/bits.ts";
import { type Symbols, startOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { CreateText } from "./decode.ts";
import { WALK_SHARE } from "./factors.ts";
import { Layout } from "./layout.ts";
import { lf, type Mapping } from "./mapping.kernel.ts";
import { releaseMapping } from "./mapping.ts";
import type { Walk } from "./walk.ts";

export function misfit(cause: string): BbwtError {
  return new BbwtError(
    "invalid-input",
    `The rows and lengths do not fit the eBWT's bytes: ${cause}. Pass all three as ebwt() returned them.`,
  );
}

/** Decodes the strings that end at `ends`, end to end. Every row of `column` must turn out to belong to exactly one. */
export function decodeStrings(
  column: Symbols,
  { rows, ends }: { rows: Uint32Array; ends: Uint32Array },
  walk: Walk,
  workspace: Workspace,
  createText: CreateText,
): Symbols {
  for (let i = 0; i < rows.length; i++) {
    if (ends[i] === startOf(ends, i)) continue;
    if (rows[i] >= column.length)
      throw misfit(`string ${i} has row ${rows[i]}, and there are ${column.length} rows`);
    if (!walk.addStart(rows[i])) throw misfit(`string ${i} has the same row as an earlier string`);
  }
  const stringCount = walk.segmentCount;
  walk.addCuts();
  walk.run(workspace.stage(0, WALK_SHARE), "inverting");

  const layout = new Layout(walk);
  const periods = walk.allocate(Uint32Array, rows.length);
  let hasPowers = false;
  for (let i = 0, segment = 0; i < rows.length; i++) {
    const length = ends[i] - startOf(ends, i);
    if (length === 0) continue;
    periods[i] = layout.layCycle(segment, 0, ends[i]);
    if (length % periods[i] !== 0 || meetsAnotherString(layout, segment++, stringCount)) {
      throw misfit(`string ${i} is not ${length} symbols long`);
    }
    hasPowers ||= periods[i] < length;
  }
  if (hasPowers) checkPowers(column, walk.mapping, rows, ends, periods, workspace);
  releaseMapping(walk.mapping, workspace);

  const text = createText();
  layout.play(text, workspace.stage(WALK_SHARE, 1).report);
  if (hasPowers) repeatRoots(text, ends, periods);
  walk.release();
  return text;
}

/** Whether the cycle of a string's segment holds another of the first `stringCount` segments. */
function meetsAnotherString({ following }: Layout, first: number, stringCount: number): boolean {
  let segment = following[first];
  while (segment >= stringCount) segment = following[segment];
  return segment !== first;
}

/** Fills each string from the root at its end. */
function repeatRoots(text: Symbols, ends: Uint32Array, periods: Uint32Array): void {
  for (let i = 0; i < ends.length; i++) {
    const begin = startOf(ends, i);
    const period = periods[i];
    for (let at = ends[i] - period - 1; at >= begin; at--) text[at] = text[at + period];
  }
}

/** Checks that the further cycles of each power hold its root too, and belong to no other string. */
function checkPowers(
  last: Symbols,
  mapping: Mapping,
  rows: Uint32Array,
  ends: Uint32Array,
  periods: Uint32Array,
  workspace: Workspace,
): void {
  const claimed = createBits(last.length, workspace);
  for (let i = 0; i < rows.length; i++) if (periods[i] > 0) setBit(claimed, rows[i]);
  for (let i = 0; i < rows.length; i++) {
    const copies = periods[i] === 0 ? 0 : (ends[i] - startOf(ends, i)) / periods[i];
    // Neighbouring rows with the same last symbol stay neighbours.
    for (let step = 0, row = rows[i]; copies > 1 && step < periods[i]; step++, row = lf(mapping, row)) {
      for (let copy = row + 1; copy < row + copies; copy++) {
        if (copy >= last.length || last[copy] !== last[row] || bitAt(claimed, copy) === 1) {
          throw misfit(`string ${i} is not ${copies * periods[i]} symbols long`);
        }
        setBit(claimed, copy);
      }
    }
  }
  workspace.release(claimed);
}
