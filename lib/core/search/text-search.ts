// Backward search for matches in the text, not in its factors as cycles. The problem is that of
// Bannai, Kärkkäinen, Köppl and Piątkowski, "Indexing the Bijective BWT" (CPM 2019).
//
// The matches are kept as a few ranges of rows. The text and the cycles disagree only on what comes
// before a factor's first row, a joint: in the text, it is the last symbol of the next higher joint.
// Moving every joint of a range to the next one changes the range in just two rows, however many
// joints it holds: its lowest joint leaves, and the first joint above it enters.

import type { RowSet } from "../succinct/row-set.ts";
import type { FmIndex, RowRange } from "./fm-index.ts";

/** The rows of the positions where `pattern` occurs, as ascending ranges that do not touch. */
export function matchingRows(index: FmIndex, pattern: Uint8Array): RowRange[] {
  let ranges: RowRange[] = [{ from: 0, to: index.column.length }];
  for (let at = pattern.length - 1; at >= 0 && ranges.length > 0; at--) {
    if (at < pattern.length - 1) ranges = crossJoints(index.joints, ranges);
    ranges = coalesce(ranges.map((range) => index.prepend(pattern[at], range)));
  }
  return ranges;
}

/** The rows whose last symbols come before `ranges` in the text. Nothing comes before the highest joint. */
function crossJoints(joints: RowSet, ranges: RowRange[]): RowRange[] {
  const crossed: RowRange[] = [];
  for (const range of ranges) {
    const lowest = joints.rank(range.from);
    const above = joints.rank(range.to);
    if (lowest === above) {
      crossed.push(range);
      continue;
    }
    const leaving = joints.select(lowest);
    crossed.push({ from: range.from, to: leaving }, { from: leaving + 1, to: range.to });
    if (above < joints.size) {
      const entering = joints.select(above);
      crossed.push({ from: entering, to: entering + 1 });
    }
  }
  return crossed.length === ranges.length ? crossed : coalesce(crossed.sort((a, b) => a.from - b.from));
}

/** Drops empty ranges and joins neighbours. That keeps the copies of a repeated factor in one range. */
function coalesce(ranges: RowRange[]): RowRange[] {
  const joined: RowRange[] = [];
  for (const range of ranges) {
    if (range.from >= range.to) continue;
    const last = joined.at(-1);
    if (last?.to === range.from) last.to = range.to;
    else joined.push(range);
  }
  return joined;
}
