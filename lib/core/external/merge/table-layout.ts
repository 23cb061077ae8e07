/** Which shape a rank table takes for a column, and how much memory that is. */
import { sum } from "../../arrays/counting.ts";
import { huffmanShape, nodeLengths } from "../../rank/tree-shape.ts";
import { FIRST_NODE, NO_CHILD } from "../../rank/wavelet-tree.kernel.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import { LINE_BYTES } from "../../runtime/portable.ts";
import { ARITY, LINE_ROWS, type RankTable, SECTION_BITS } from "./rank-table.kernel.ts";

/** How many bytes of a column are read at once. */
export const READ_SIZE = 4 * CHUNK;

/** The buffers that build and merge a table, and its small arrays. */
export const TABLE_FIXED_BYTES = 3 * READ_SIZE;

/** A row of any node, with its share of the totals. */
const ROW_BYTES = LINE_BYTES / LINE_ROWS + (4 * ARITY) / 2 ** SECTION_BITS;

export const NARROW_ARITY = 4;
/** A narrow root is the faster one if at most this share of the rows lie deeper. */
const MOST_BELOW_NARROW = 1 / 3;

type Gaps = Pick<RankTable, "isNarrow" | "gapBits">;

export interface TableLayout extends Gaps {
  /** How often each byte occurs in the column. */
  counts: Uint32Array;
  /** A tree as in tree-shape.ts. The first byte that does not occur has a leaf too, which all such bytes share. */
  shape: Uint32Array;
  /** How many rows each node has. */
  lengths: Uint32Array;
  overflowRoom: number;
  bytes: number;
}

/** The value at which a gap wraps round. */
export function gapLimitOf({ isNarrow, gapBits }: Gaps): number {
  return isNarrow ? 16 : 2 ** (8 << gapBits);
}

/**
 * The fastest layout for a column with these `counts`, and gaps that add up to `gapTotal`; or the smallest, if
 * that one takes over `mostBytes`. So where a column's fastest one fits, any part of that column fits too.
 * A row takes 1 byte on four letters, 2.3 on text and 3 at most, and the overflows come on top.
 */
export function layoutFor(
  counts: Uint32Array,
  gapTotal: number,
  mostBytes = Number.POSITIVE_INFINITY,
): TableLayout {
  const rowCount = sum(counts);
  const wide = wideLayout(counts, gapTotal);
  const narrow = layoutOf(narrowShape(counts), { isNarrow: 1, gapBits: 0 }, counts, gapTotal);
  const isNarrowFaster = sum(narrow.lengths) <= (1 + MOST_BELOW_NARROW) * rowCount;
  return rowCount > 0 && narrow.bytes < wide.bytes && (isNarrowFaster || wide.bytes > mostBytes)
    ? narrow
    : wide;
}

/** The layout that is fastest to build and to interleave, and so the one for a table in which little is ranked. */
export function wideLayout(counts: Uint32Array, gapTotal: number): TableLayout {
  const shape = wideShape(counts);
  // Longer gaps take less memory than the overflows of short ones, when those are many.
  const [short, long] = [0, 1].map((gapBits) => layoutOf(shape, { isNarrow: 0, gapBits }, counts, gapTotal));
  return long.bytes < short.bytes ? long : short;
}

function layoutOf(shape: Uint32Array, gaps: Gaps, counts: Uint32Array, gapTotal: number): TableLayout {
  const lengths = nodeLengths(shape, counts, ARITY);
  const overflowRoom = Math.floor(gapTotal / gapLimitOf(gaps));
  const gapBytes = (gaps.isNarrow ? 0 : sum(counts) * 2 ** gaps.gapBits) + 4 * overflowRoom;
  return {
    ...gaps,
    counts,
    shape,
    lengths,
    overflowRoom,
    bytes: TABLE_FIXED_BYTES + ROW_BYTES * sum(lengths) + gapBytes,
  };
}

function wideShape(counts: Uint32Array): Uint32Array {
  const weights = counts.slice();
  if (counts.includes(0)) weights[counts.indexOf(0)] = 1;
  const shape = huffmanShape(weights, ARITY);
  // The spare places of a single node go last.
  return shape.length === ARITY ? shape.reverse() : shape;
}

/** The commonest bytes are leaves of the root. If there are more than four, its last digit leads to the others. */
function narrowShape(counts: Uint32Array): Uint32Array {
  const bytes = Array.from(counts.keys()).filter((byte) => counts[byte] > 0);
  bytes.sort((a, b) => counts[b] - counts[a]);
  const root = new Array<number>(ARITY).fill(NO_CHILD);
  // No row has this digit.
  if (counts.includes(0)) root[NARROW_ARITY] = counts.indexOf(0);
  const others = counts.slice();
  const isFlat = bytes.length <= NARROW_ARITY;
  for (const [digit, byte] of bytes.slice(0, isFlat ? NARROW_ARITY : NARROW_ARITY - 1).entries()) {
    root[digit] = byte;
    others[byte] = 0;
  }
  if (isFlat) return Uint32Array.from(root);
  root[NARROW_ARITY - 1] = FIRST_NODE + 1;
  const below = huffmanShape(others, ARITY).map((child) => (child >= FIRST_NODE ? child + 1 : child));
  return Uint32Array.from([...root, ...below]);
}
