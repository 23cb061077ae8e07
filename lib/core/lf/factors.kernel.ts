/** The cycles that met no cut, one at a time. They are short, but for bad luck. */
import { setBit } from "../arrays/bits.kernel.ts";
import { type int, lowestBit, type View } from "../runtime/portable.ts";
import { entryOf, lf, type Mapping } from "./mapping.kernel.ts";

export interface UncutWalk {
  /** Its `marks` must be up to date. */
  mapping: Mapping;
  /** The text from here on is laid out. */
  position: int;
  /** How many rows are not marked yet. */
  rowsLeft: int;
  /** The uncut cycles in the order of the text, as on a tape. Those from `rowsLeft` on are written. */
  decoded: View;
}

/** Walks each cycle whose least row is in `from..to` and not marked. All rows below `from` must be marked. */
export function walkUncutCycles(walk: UncutWalk, from: int, to: int): void {
  const marks = walk.mapping.marks;
  for (let w = from >>> 5; w * 32 < to && walk.rowsLeft > 0; w++) {
    while (marks[w] !== -1) {
      const first = w * 32 + lowestBit(~marks[w]);
      if (first >= to) return;
      decodeCycle(walk, first);
    }
  }
}

function decodeCycle(walk: UncutWalk, first: int): void {
  const mapping = walk.mapping;
  let at = walk.rowsLeft;
  let row = first;
  do {
    setBit(mapping.marks, row);
    at--;
    if (mapping.isExplicit === 1) walk.decoded.setInt32(4 * at, row, true);
    else walk.decoded.setUint8(at, entryOf(mapping.entries, row));
    row = lf(mapping, row);
  } while (row !== first);
  walk.position -= walk.rowsLeft - at;
  walk.rowsLeft = at;
}
