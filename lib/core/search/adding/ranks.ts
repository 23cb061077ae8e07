// Where the rotations of new records belong among the rows of a run-length index.

import { type Bits, bitAt } from "../../arrays/bits.ts";
import { Growing } from "../../arrays/growing.ts";
import { type Collection, startOf } from "../../arrays/symbols.ts";
import { CELLS, IMAGE } from "../../rank/move-table.ts";
import type { Rows } from "../../rank/rows.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { RunIndex } from "../runs/run-index.ts";

/** This many walks go in turn, so that their cache misses overlap. A long record is cut up for them. */
const LANES = 32;
const LEAST_WALK = 1 << 16;
/** With more steps or more cuts than this for each letter, parsing all again is better. */
const MOST_STEPS = 6;
const MOST_CUTS = 1 / 4;
const FREE_WORK = 1 << 16;

export interface Ranks {
  /** For each position, 1 more than the number of old rows that are at most its rotation. */
  ranks: Rows;
  /** Each three numbers are a rank at which a new row may cut an old run or is marked, and the positions of the old rows before and after. */
  cuts: Growing<Float64Array>;
}

/**
 * A walk starts anywhere from above all rows, and goes round its record by backward steps. Each rank on its way is then an
 * upper bound, so it stops where another walk has left one as low. What remains are the true ranks, with old rows first among
 * equals. A walk carries the positions of its two neighbours: they are known wherever it lands between two intervals.
 */
export function rankRecords(
  index: RunIndex,
  { bytes, ends }: Collection<Uint8Array>,
  isMarked: Bits,
  workspace: Workspace,
): Ranks | undefined {
  const { column, positions } = index.tables;
  const { cells } = column.psi;
  const { firsts } = column;
  const ranks = workspace.allocate(index.Rows, bytes.length);
  const cuts = new Growing(Float64Array, workspace);
  const spacing = Math.max(LEAST_WALK, Math.ceil(bytes.length / (2 * LANES)));
  const walks: { start: number; end: number; at: number; rank: number; before: number; after: number }[] = [];
  const found = new Int32Array(LANES);
  let record = 0;
  let next = 0;
  for (let steps = 0; ; steps += walks.length) {
    for (; walks.length < LANES && next < bytes.length; next = Math.min(next + spacing, ends[record])) {
      while (ends[record] === next) record++;
      walks.push({
        start: startOf(ends, record),
        end: ends[record],
        at: next,
        rank: column.length,
        before: 0,
        after: 0,
      });
    }
    if (walks.length === 0) return { ranks, cuts };
    if (
      steps > FREE_WORK + MOST_STEPS * bytes.length ||
      cuts.length / 3 > FREE_WORK + MOST_CUTS * bytes.length
    )
      break;
    if (steps % FREE_WORK < walks.length) workspace.report("merging", steps, 2 * bytes.length);

    for (let lane = 0; lane < walks.length; lane++) {
      const { start, end, at, rank } = walks[lane];
      found[lane] = column.runUpTo(bytes[(at === start ? end : at) - 1], rank);
    }
    for (let lane = walks.length - 1; lane >= 0; lane--) {
      const walk = walks[lane];
      const { at, rank } = walk;
      if (ranks[at] !== 0 && ranks[at] <= rank + 1) {
        walks[lane] = walks[walks.length - 1];
        walks.pop();
        continue;
      }
      ranks[at] = rank + 1;
      walk.at = (at === walk.start ? walk.end : at) - 1;
      const run = found[lane];
      const offset = run < firsts[bytes[walk.at]] ? Number.POSITIVE_INFINITY : rank - cells[run + IMAGE];
      const length = run < 0 ? 0 : cells[run + CELLS] - cells[run];
      if (offset > length || bitAt(isMarked, at)) {
        cuts.push(rank);
        cuts.push(walk.before);
        cuts.push(walk.after);
      }
      if (offset > 0 && offset < length) {
        walk.rank = cells[run] + offset;
        walk.before--;
        walk.after--;
      } else {
        const interval = offset === 0 ? run : run + CELLS;
        walk.rank = cells[interval];
        walk.before = interval > 0 ? positions[(interval >>> 1) - 1] : 0;
        walk.after = interval < cells.length - CELLS ? positions[interval >>> 1] : 0;
      }
    }
  }
  cuts.release();
  workspace.release(ranks);
  return undefined;
}
