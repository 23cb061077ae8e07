/**
 * Merges the columns of two neighbouring stretches. The earlier one goes into a rank table, each position
 * of the later one is ranked in it, and the gaps then say how the two interleave.
 *
 * Factors descend, so a rotation compares with one of an earlier or the same factor just as its suffix
 * does. The later stretch is therefore ranked as plain suffixes, with no look at where its factors end.
 */
import type { ByteFile } from "../../../contract/io.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import type { Bits } from "../../arrays/bits.ts";
import { countBytes, sum, sumOfCounts } from "../../arrays/counting.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { BUILD_COST, INTERLEAVE_COST, STEP_COST } from "../stages.ts";
import type { Reader, Span } from "../text/reader.ts";
import type { OpenEnds } from "./chains.kernel.ts";
import { type Bounds, closedEnds, Ranker } from "./chains.ts";
import { Comparison } from "./compare.ts";
import { mergeByGaps } from "./interleave.ts";
import type { RankTable } from "./rank-table.kernel.ts";
import { buildTable, releaseTable, symbolOfRow } from "./rank-table.ts";
import type { Factor, Merge } from "./schedule.ts";
import { layoutFor } from "./table-layout.ts";

/** How far past a cut the search for its rank starts at first. */
export const FIRST_LEAD = 64;
/** A search over this share of a stretch takes as long as a scan of it. */
const LONGEST_LEAD_SHARE = 1 / 128;

/** What all steps of a transform in blocks share. */
export interface Columns {
  reader: Reader;
  plan: BlockPlan;
  /** At each stretch's own positions: its column once it is sorted, and until then its text. */
  result: ByteFile;
  /** The positions whose rows are wanted, ascending. */
  requested: number[];
  /** For each of those, and for the first position of each stretch, its row in the stretch's column. */
  rows: Map<number, number>;
  /** For the first position of each block, how often each byte occurs in its column. */
  counts: Map<number, Uint32Array>;
}

export function mergeCost({ start, middle, end }: Merge): number {
  return (BUILD_COST + INTERLEAVE_COST) * (middle.at - start.at) + STEP_COST * (end.at - middle.at);
}

/** Its arrays last as long as the workspace's heap. */
export async function mergeStretches(merge: Merge, columns: Columns, workspace: Workspace): Promise<void> {
  const { start, middle, end } = merge;
  const { reader, plan, result, requested, rows } = columns;
  const earlier = { file: result, at: start.at, length: middle.at - start.at };
  const later = { file: result, at: middle.at, length: end.at - middle.at };
  const built = (BUILD_COST * earlier.length) / mergeCost(merge);
  const ranked = 1 - (INTERLEAVE_COST * earlier.length) / mergeCost(merge);

  const blocks = [...columns.counts].filter(([at]) => at >= start.at && at < middle.at);
  const layout = layoutFor(sumOfCounts(blocks.map(([, counts]) => counts)), later.length, plan.tableBytes);
  const table = buildTable(earlier, layout, workspace.stage(0, built));
  const firstRow = rows.get(start.at) ?? 0;
  const { ends, exits } = await openEndsOf(merge, table, firstRow, reader, workspace);
  const ranker = new Ranker(table, ends, reader.buffer, workspace);
  const { report } = workspace.stage(built, ranked);
  const spansOf = async function* (from: number, to: number): AsyncGenerator<Span> {
    for (const exit of exits) exit.restart();
    for await (const span of reader.backwards(from, to)) {
      for (const exit of exits) await exit.mark(span);
      yield span;
      report("merging", Math.max(0, end.at - span.from), later.length);
    }
  };

  let rank =
    (await searchForCut(merge, table, ranker, spansOf)) ??
    (await countBelowCut(merge, reader, workspace.stage(built, built)));
  for await (const span of spansOf(middle.at, end.at)) rank = countSpan(ranker, span, rank, requested, rows);
  // Only the first row of a stretch that is merged into again matters, and that has under 2^31 rows.
  const moving = [start.at, ...requested.filter((position) => position > start.at && position < middle.at)];
  const moved = Uint32Array.from(moving, (position) => rows.get(position) ?? 0);
  mergeByGaps(table, later, result, start.at, workspace.stage(ranked, 1), moved);
  for (const [i, position] of moving.entries()) rows.set(position, moved[i]);
  releaseTable(table, workspace);
  for (const exit of exits) exit.release();
}

/** Counts a span in the gaps, and adds the ranks of its `requested` positions to their rows. Returns the rank of its start. */
export function countSpan(
  ranker: Ranker,
  { from, to }: Span,
  rank: number,
  requested: number[],
  rows: Map<number, number>,
): number {
  let end = to;
  for (const position of requested.filter((at) => at >= from && at < to).reverse()) {
    rank = ranker.count(position - from, end - from, rank);
    rows.set(position, (rows.get(position) ?? 0) + rank);
    end = position;
  }
  return end > from ? ranker.count(0, end - from, rank) : rank;
}

/** The holes and exits of the earlier stretch. */
async function openEndsOf(
  { start, middle }: Merge,
  table: RankTable,
  firstRow: number,
  reader: Reader,
  workspace: Workspace,
): Promise<{ ends: OpenEnds; exits: Comparison[] }> {
  const ends = closedEnds(table, reader.spanSize, workspace);
  const exits: Comparison[] = [];
  const addAbove = (symbol: number, amount: number): void => {
    for (let byte = symbol + 1; byte < 256; byte++) ends.starts[byte] += amount;
  };
  const addHole = (row: number): number => {
    const symbol = symbolOfRow(table, row);
    addAbove(symbol, -1);
    return symbol;
  };
  const addExit = async (factor: Factor, position: number): Promise<Bits> => {
    const exit = await Comparison.with(reader, factor, position, workspace);
    addAbove(exit.firstSymbol, 1);
    exits.push(exit);
    return exit.above;
  };
  if (start.factor) {
    ends.holeRow = firstRow;
    ends.otherHole = addHole(firstRow);
    if (start.factor.end <= middle.at) ends.aboveWrap = await addExit(start.factor, start.factor.end - 1);
  }
  if (middle.factor) {
    ends.aboveLast = await addExit(middle.factor, middle.at - 1);
    // The start of the last factor is the least rotation.
    if (middle.factor.start >= start.at) ends.leastHole = addHole(0);
  }
  return { ends, exits };
}

/**
 * The rank of the suffix at the end of a merge. Between factors that is 0. Inside one, a backward search
 * starts further and further on, until it ends with one rank. In a long repeat that is slow, so the search
 * gives up where `countBelowCut` applies.
 */
async function searchForCut(
  { start, end: { at, factor } }: Merge,
  table: RankTable,
  ranker: Ranker,
  spansOf: (from: number, to: number) => AsyncGenerator<Span>,
): Promise<number | undefined> {
  if (!factor) return 0;
  const longest = start.at >= factor.start ? table.rowCount * LONGEST_LEAD_SHARE : Number.POSITIVE_INFINITY;
  for (let lead = FIRST_LEAD; lead <= longest; lead *= 4) {
    const end = Math.min(at + lead, factor.end);
    let bounds: Bounds = { low: 0, high: end === factor.end ? 0 : table.rowCount };
    for await (const { from, to } of spansOf(at, end)) bounds = ranker.narrow(0, to - from, bounds);
    if (bounds.low === bounds.high) return bounds.low;
  }
  return undefined;
}

/** The same rank by one scan of the earlier stretch, which must lie in the factor of that cut. */
async function countBelowCut(
  { start, middle, end }: Merge,
  reader: Reader,
  workspace: Workspace,
): Promise<number> {
  const cut = await Comparison.with(reader, end.factor as Factor, end.at, workspace);
  let rank = 0;
  for await (const span of reader.backwards(start.at, middle.at)) {
    await cut.mark(span);
    const counts = countBytes(reader.buffer.subarray(0, span.to - span.from), workspace);
    rank += sum(counts.subarray(0, cut.firstSymbol + 1)) - cut.countAbove(span);
    workspace.report("merging", 0, 1);
  }
  cut.release();
  return rank;
}
