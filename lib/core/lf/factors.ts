/**
 * The inverse of the BBWT. Each cycle of the LF mapping is a factor, which starts at the cycle's least row.
 * In the order of those rows, the factors run from the end of the text to its start.
 */
import { KeySorter } from "../arrays/key-sort.ts";
import { copySymbols, type Symbols, viewOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { UncutWalk } from "./factors.kernel.ts";
import { Layout } from "./layout.ts";
import { marksOf, releaseMapping } from "./mapping.ts";
import { LEAST_ROW, LEAST_STEPS, SEGMENT_LENGTH, SEGMENT_WORDS } from "./walk.kernel.ts";
import type { Walk } from "./walk.ts";

const ROWS_PER_CALL = 1 << 18;

/** The share of the time from mapping to text that the walk takes, and after which only copying is left. */
export const WALK_SHARE = 0.9;
const LAID = 0.2;

/** How many rows lie in the cycles that met no cut. */
function countUncutRows({ mapping, segments, segmentCount }: Walk): number {
  let rowsLeft = mapping.rowCount;
  for (let segment = 0; segment < segmentCount; segment++)
    rowsLeft -= segments[segment * SEGMENT_WORDS + SEGMENT_LENGTH];
  return rowsLeft;
}

/** Lays out all factors, from the last to the first. `visit` hears where each lies that was cut. */
function layFactors(
  layout: Layout,
  uncut: UncutWalk,
  workspace: Workspace,
  visit: (start: number, end: number) => void,
): void {
  const { segments, segmentCount, mapping } = layout.walk;
  const leaders = new KeySorter(segmentCount, workspace);
  const count = listLeaders(layout, leaders, workspace);
  leaders.sort(0, count);
  for (let cycle = 0, row = 0; cycle <= count; cycle++) {
    const leastRow = cycle < count ? leaders.keys[cycle] : mapping.rowCount;
    while (row < leastRow && uncut.rowsLeft > 0) {
      const to = Math.min(leastRow, row + ROWS_PER_CALL);
      workspace.kernels.walkUncutCycles(uncut, row, to);
      row = to;
      workspace.report("decoding", row, mapping.rowCount);
    }
    if (cycle === count) break;
    const leader = leaders.items[cycle];
    const end = uncut.position;
    uncut.position -= layout.layCycle(leader, segments[leader * SEGMENT_WORDS + LEAST_STEPS], end);
    visit(uncut.position, end);
  }
  leaders.release();
}

/** Lists the least row of each cycle as a key, with its segment as the item. Returns their number. */
function listLeaders({ walk, following }: Layout, { keys, items }: KeySorter, workspace: Workspace): number {
  const leastRowOf = (segment: number): number => walk.segments[segment * SEGMENT_WORDS + LEAST_ROW];
  const seen = workspace.allocate(Uint8Array, walk.segmentCount);
  let count = 0;
  for (let first = 0; first < walk.segmentCount; first++) {
    if (seen[first] === 1) continue;
    let leader = first;
    for (let segment = first; seen[segment] === 0; segment = following[segment]) {
      seen[segment] = 1;
      if (leastRowOf(segment) < leastRowOf(leader)) leader = segment;
    }
    keys[count] = leastRowOf(leader);
    items[count++] = leader;
  }
  workspace.release(seen);
  return count;
}

/**
 * Fills the array that `createText` gives with the text of a finished walk, or for an explicit mapping
 * with the row whose last symbol each position holds. Consumes the walk, and its mapping before that array is made.
 */
export function decodeFactors<T extends Symbols>(walk: Walk, workspace: Workspace, createText: () => T): T {
  const layout = new Layout(walk);
  const { mapping } = walk;
  const rowsLeft = countUncutRows(walk);
  if (rowsLeft > 0) marksOf(mapping, workspace);
  const decoded = walk.allocate<Symbols>(mapping.isExplicit ? Uint32Array : Uint8Array, rowsLeft);
  const uncut = { mapping, position: mapping.rowCount, rowsLeft, decoded: viewOf(decoded) };
  // The uncut factors fill the gaps between the others.
  const bounds = walk.allocate(Uint32Array, 2 * walk.segmentCount + 2);
  let count = 0;
  bounds[count++] = mapping.rowCount;
  layFactors(layout, uncut, workspace.stage(0, LAID), (start, end) => {
    bounds[count++] = end;
    bounds[count++] = start;
  });
  releaseMapping(mapping, workspace);

  const text = createText();
  for (let gap = 0, to = decoded.length; gap < count; gap += 2) {
    const from = to - (bounds[gap] - bounds[gap + 1]);
    copySymbols(decoded, from, to, text, bounds[gap + 1]);
    to = from;
  }
  layout.play(text, workspace.stage(LAID, 1).report);
  walk.release();
  return text;
}
