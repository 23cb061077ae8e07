/**
 * Merges the columns of two neighbouring stretches. The earlier one goes into a rank table, each position
 * of the later one is ranked in it, and the gaps then say how the two interleave.
 *
 * Factors descend, so a rotation compares with one of an earlier or the same factor just as its suffix
 * does. The later stretch is therefore ranked as plain suffixes, with no look at where its factors end.
 */
import type { ByteFile } from "../../contract/io.ts";
import type { Bits } from "../arrays/bits.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { OpenEnds } from "./chains.kernel.ts";
import { type Bounds, closedEnds, Ranker } from "./chains.ts";
import { Comparison } from "./compare.ts";
import { mergeByGaps } from "./interleave.ts";
import { placeOfSymbol, type RankTable } from "./rank-table.kernel.ts";
import { type Alphabet, buildTable, mergedRow, releaseTable } from "./rank-table.ts";
import type { Reader, Span } from "./reader.ts";
import type { Cut, Factor, Merge } from "./schedule.ts";

/** Nanoseconds for each row of the table, and for each position that is ranked. Only their ratios matter. */
const BUILD_COST = 3;
const INTERLEAVE_COST = 4;
const STEP_COST = 25;

/** How far past a cut the search for its rank starts at first. */
const FIRST_LEAD = 64;

/** What all steps of a transform in blocks share. */
export interface Columns {
  reader: Reader;
  alphabet: Alphabet;
  /** Holds the column of each stretch that is done, at the stretch's own positions. */
  result: ByteFile;
  /** For each cut inside a factor at which such a stretch starts, the row of its first position. */
  firstRows: Map<Cut, number>;
}

export function mergeCost({ start, middle, end }: Merge): number {
  return (BUILD_COST + INTERLEAVE_COST) * (middle.at - start.at) + STEP_COST * (end.at - middle.at);
}

/** Its arrays last as long as the workspace's heap. */
export async function mergeStretches(merge: Merge, columns: Columns, workspace: Workspace): Promise<void> {
  const { start, middle, end } = merge;
  const { reader, result, firstRows } = columns;
  const earlier = { file: result, at: start.at, length: middle.at - start.at };
  const later = { file: result, at: middle.at, length: end.at - middle.at };
  const built = (BUILD_COST * earlier.length) / mergeCost(merge);
  const ranked = 1 - (INTERLEAVE_COST * earlier.length) / mergeCost(merge);

  const table = buildTable(earlier, columns.alphabet, later.length, workspace.stage(0, built));
  const firstRow = firstRows.get(start) ?? 0;
  const { ends, exits } = await openEndsOf(merge, table, firstRow, reader, workspace);
  const ranker = new Ranker(table, ends, reader.buffer, workspace);
  const spansOf = async function* (from: number, to: number): AsyncGenerator<Span> {
    for (const exit of exits) exit.restart();
    for await (const span of reader.backwards(from, to)) {
      for (const exit of exits) await exit.mark(span);
      yield span;
      const done = Math.max(0, end.at - span.from) / later.length;
      workspace.report(built + (ranked - built) * done, "merging");
    }
  };

  let rank = await rankOfCut(end, table, ranker, spansOf);
  for await (const { from, to } of spansOf(middle.at, end.at)) rank = ranker.count(0, to - from, rank);
  if (start.factor) firstRows.set(start, mergedRow(table, firstRow, workspace));
  mergeByGaps(table, later, result, start.at, workspace.stage(ranked, 1));
  releaseTable(table, workspace);
  for (const exit of exits) exit.release();
}

/** The holes and exits of the earlier stretch. */
async function openEndsOf(
  { start, middle }: Merge,
  table: RankTable,
  firstRow: number,
  reader: Reader,
  workspace: Workspace,
): Promise<{ ends: OpenEnds; exits: Comparison[] }> {
  const ends = closedEnds(reader.spanSize, workspace);
  const exits: Comparison[] = [];
  const addAbove = (symbol: number, amount: number): void => {
    for (let byte = symbol + 1; byte < 256; byte++) ends.offsets[byte] += amount;
  };
  const addHole = (row: number): number => {
    const symbol = table.memory[placeOfSymbol(table, row)];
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
 * The rank of the suffix at a cut. Between factors that is 0. Inside one, a backward search starts further
 * and further on, until it ends with one rank.
 */
async function rankOfCut(
  { at, factor }: Cut,
  table: RankTable,
  ranker: Ranker,
  spansOf: (from: number, to: number) => AsyncGenerator<Span>,
): Promise<number> {
  if (!factor) return 0;
  for (let lead = FIRST_LEAD; ; lead *= 4) {
    const end = Math.min(at + lead, factor.end);
    let bounds: Bounds = { low: 0, high: end === factor.end ? 0 : table.rowCount };
    for await (const { from, to } of spansOf(at, end)) bounds = ranker.narrow(0, to - from, bounds);
    if (bounds.low === bounds.high) return bounds.low;
  }
}
