/**
 * Each cycle of a BBWT's LF mapping is a factor, and its least row is where the factor starts. In the
 * order of those rows, the factors run from the end of the text to its start.
 */

import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { KeySorter } from "../arrays/key-sort.ts";
import { Workspace } from "../runtime/workspace.ts";
import type { Walk } from "./walk.ts";

const ROWS_PER_SCAN = 1 << 18;

export interface CycleVisitor {
  /** Is to walk the cycles that met no cut and whose least rows are in `from..to`. They are short, but for bad luck. */
  uncut(from: number, to: number): void;
  /** Is given the piece that holds the least row of a cycle that was walked. */
  cut(leader: number): void;
}

/** Visits all cycles of a walk that has run, in ascending order of their least rows. */
export function visitCycles(walk: Walk, visitor: CycleVisitor, report: Report, phase: string): void {
  const rowCount = walk.next.length;
  const leaders = new KeySorter(walk.pieceCount, new Workspace());
  const count = listLeaders(walk, leaders);
  leaders.sort(0, count);
  for (let cycle = 0, row = 0; cycle <= count; cycle++) {
    for (const end = cycle < count ? leaders.keys[cycle] : rowCount; row < end; ) {
      const to = Math.min(end, row + ROWS_PER_SCAN);
      visitor.uncut(row, to);
      row = to;
      report(row / rowCount, phase);
    }
    if (cycle < count) visitor.cut(leaders.items[cycle]);
  }
  leaders.release();
}

/** Lists the least row of each cycle as a key, with its piece as the item. Returns their number. */
function listLeaders({ following, leastRows, pieceCount }: Walk, { keys, items }: KeySorter): number {
  const seen = allocate(Uint8Array, pieceCount);
  let count = 0;
  for (let first = 0; first < pieceCount; first++) {
    if (seen[first] === 1) continue;
    let leader = first;
    for (let piece = first; seen[piece] === 0; piece = following[piece]) {
      seen[piece] = 1;
      if (leastRows[piece] < leastRows[leader]) leader = piece;
    }
    keys[count] = leastRows[leader];
    items[count++] = leader;
  }
  release(seen);
  return count;
}

/** Lays the pieces of a cycle backwards from `end`, `first` last, noting where each ends. Returns where they start. */
export function layCycle(
  { lengths, following }: Walk,
  first: number,
  end: number,
  ends: Uint32Array,
): number {
  let piece = first;
  do {
    ends[piece] = end;
    end -= lengths[piece];
    piece = following[piece];
  } while (piece !== first);
  return end;
}
