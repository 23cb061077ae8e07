/**
 * The eBWT of repetitive records as runs, by prefix-free parsing (Boucher, Gagie, Kuhnle and Manzini, WABI 2018),
 * with each record read as a cycle. docs/internals/pfp.md has the method.
 *
 * A *trigger* is a window that passes a test. A *phrase* runs from the start of one trigger to the end of the next, and
 * its *body* is all before that next one. A *loop* is a phrase whose two triggers are equal, so that it can follow
 * itself, and a *power* is a run of one. A *level* keeps each distinct phrase and power once, and passes up a *name*
 * for each. The next level parses those names, and the names of the last are the *top*.
 *
 * A *tail* is a phrase's suffix that starts in its body. No tail is a prefix of another, so rotations are in the
 * order of their tails, and where those are equal, in that of the rows above. A cycle with no trigger starts with no
 * tail, so its root is sorted with the dictionary as it is.
 *
 *     Parser                 levels of phrases, as the letters come                    parse/
 *     writeColumn
 *     ├ 1  sortLevel         upwards: each dictionary's rotations, and so its names    induce/sort-level.ts
 *     ├ 2  sortTop           the top's column, as runs                                 induce/top.ts
 *     └ downwards, at each level
 *       ├ 3  expandPowers    from the column of its names to that of its phrases       induce/powers.ts
 *       └ 4  TailWriter      and from there to that of its symbols                     induce/tails.ts
 */
import { allocate } from "../../../memory/allocate.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { stagesOf } from "../stages.ts";
import { expandPowers } from "./induce/powers.ts";
import { type Descent, NO_RECORD, RunJoiner, RunList, type RunSink } from "./induce/runs.ts";
import { letterPositions } from "./induce/samples.ts";
import { type SortedLevel, sortLevel } from "./induce/sort-level.ts";
import { TailWriter } from "./induce/tails.ts";
import { sortTop } from "./induce/top.ts";
import type { Parse } from "./parse/parse.ts";

/** Typical nanoseconds for a symbol that is sorted, and for one of a dictionary whose tail is written. Only their ratio matters. */
const SORT_COST = 100;
const TAIL_COST = 100;

/** What goes with a column. A position is that of a row's last letter, within its copy of its record's root. */
export interface ColumnTables {
  /** For each record, the lowest row of its own rotation and the length of its root. Both are 0 if it is empty. */
  rows: Float64Array<ArrayBuffer>;
  periods: Float64Array<ArrayBuffer>;
  /** By ascending rows. In a power, they lie in the first copy. */
  isa: { rows: Float64Array<ArrayBuffer>; positions: Float64Array<ArrayBuffer> };
}

/**
 * Passes the runs of the closed records to `sink`, in order, and uses the parse up. They are maximal, but that the rows of
 * each record's own rotation are a run by themselves. It allocates nothing more once it has passed the first.
 * With a `spacing`, they come with positions, and there are ISA samples about so many letters apart.
 */
export function writeColumn(
  parse: Parse,
  sink: RunSink,
  spacing: number | undefined,
  workspace: Workspace,
): ColumnTables {
  for (const level of parse.levels) level.seal();
  const sizes = parse.levels.map(({ phrases, stride }) => phrases.byteLength / stride);
  const topSize = parse.top.names.length;
  const total = sizes.reduce((sum, size) => sum + (SORT_COST + TAIL_COST) * size, SORT_COST * topSize);
  const nextStage = stagesOf(total, workspace);
  const sorting = (size: number): Workspace => nextStage(SORT_COST * size).stage(0, 1, "sorting");

  const sorted: SortedLevel[] = [];
  for (const [at, level] of parse.levels.entries())
    sorted.push(sortLevel(level, sorted.at(-1), sorting(sizes[at])));
  const { runs, sampledRows, samples } = sortTop(
    parse,
    sorted[sorted.length - 1],
    spacing ?? Number.POSITIVE_INFINITY,
    sorting(topSize),
  );
  const periods = periodsOf(parse, runs);
  const rows = allocate(Float64Array, periods.length);
  const positionOf = letterPositions(parse, periods);

  let upper = runs;
  const descend = (step: (descent: Descent) => void): void => {
    const lower = new RunList(workspace);
    const output = new RunJoiner(lower.push);
    step({ upper, sampledRows, output });
    output.flush();
    upper.release();
    upper = lower;
  };
  for (let at = sorted.length - 1; at >= 0; at--) {
    const level = sorted[at];
    const stage = nextStage(TAIL_COST * sizes[at]);
    if (level.names.length > level.phrases.length)
      descend((descent) => expandPowers(level, descent, workspace));
    if (at === 0) {
      let row = 0;
      const output = new RunJoiner((symbol, length, first, last, record) => {
        if (record !== NO_RECORD) rows[record] = row;
        row += length;
        if (spacing === undefined) sink(symbol, length, 0, 0, record);
        else sink(symbol, length, positionOf(first, false), positionOf(last, true), record);
      });
      new TailWriter(level, { upper, sampledRows, output }, stage).write();
      output.flush();
    } else descend((descent) => new TailWriter(level, descent, stage).write());
    workspace.release(...level.arrays);
    level.level.phrases.release();
  }
  const isa = { rows: sampledRows.slice(), positions: samples.map((sample) => positionOf(sample, false)) };
  upper.release();
  workspace.release(sampledRows, samples);
  return { rows, periods, isa };
}

/** A record's own rotation has a row for each copy of its root. */
function periodsOf(parse: Parse, { records, numbers }: RunList): Float64Array<ArrayBuffer> {
  const periods = allocate(Float64Array, parse.ends.length);
  for (let run = 0; run < records.length; run++) {
    const record = records.items[run];
    if (record !== NO_RECORD) periods[record] = parse.lengthOf(record) / numbers.items[3 * run];
  }
  return periods;
}
