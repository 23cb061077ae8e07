/**
 * The last column by *ranges of rows*: each worker sorts one range, by radix, and they share nothing.
 * docs/internals/ranges.md has the method.
 *
 *     columnByRanges
 *     ├ chooseWays           from a sample                                                 choice.ts
 *     ├ byNames              text and DNA
 *     │ ├ parseRange         each worker, on a range of positions; all get every parse     parse.ts
 *     │ ├ joinParses         each worker: one dictionary, its codes, and one parse         by-names.ts
 *     │ ├ groupSuffixes      the first worker, while the others sort                       suffixes.ts
 *     │ ├ sortByNames        each, on a range of rows: the substring before each           sort-items.ts
 *     │ ├ writeBytes         a byte for each of its suffixes, to that suffix's group       by-names.ts
 *     │ └ assemble           the ranges' bytes, group by group                             assemble.ts
 *     ├ byLms                executables
 *     │ ├ sortLmsPositions   each worker: sortItems on the bytes                           by-bytes.ts
 *     │ └ induceBytes        steps 5 and 6 of the paper, on one worker                     ../induce
 *     └ byBytes              random bytes
 *       ├ sortEveryPosition  each worker: sortItems on the bytes                           by-bytes.ts
 *       └ assemble
 *
 * Ties can take more than linear time, so they have a budget. A step that runs out of it, or of memory, throws
 * `OverBudget`, and the paper's sorter starts from the text again.
 */

import { BbwtError } from "../../../contract/errors.ts";
import { asFraction } from "../../../contract/report.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { countBits } from "../../arrays/bits.ts";
import { countBytes } from "../../arrays/counting.ts";
import { HardLimit, OverBudget } from "../../runtime/budget.ts";
import { type Resumable, waitFor } from "../../runtime/resumable.ts";
import { sortBytes } from "../../runtime/sort-budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { classifyBytes } from "../classify/lms.ts";
import { allocatePool } from "../induce/block-queues.ts";
import { induceBytes } from "../induce/bytes.ts";
import { IsaFinder } from "../induce/isa.ts";
import { noRecorder } from "../induce/recorder.ts";
import { ColumnAssembly, type RangeBytes } from "./assemble.ts";
import { sortEveryPosition, sortLmsPositions } from "./by-bytes.ts";
import { groupingShare, joinParses, sortByNames, writeBytes } from "./by-names.ts";
import { chooseWays } from "./choice.ts";
import { REQUEST_WORDS } from "./parse.kernel.ts";
import { copyParse, cutAtLms, type Parse, parseRange, rangeOf, type Text } from "./parse.ts";
import type { RowRange } from "./sort-items.ts";
import { groupSuffixes } from "./suffixes.ts";
import type { SortHelper, SortTask } from "./tasks.ts";

export interface ByteColumn {
  last: Uint8Array;
  /** The rows of the requested positions, in the order of the positions. */
  rows: Uint32Array;
}

export interface SortedText extends Text {
  /** Frees `symbols`, if their owner has another copy. After a parse, the tables that follow reuse their pages. */
  giveUp?: () => void;
}

// The share of the time that is gone after each step.
const PARSED = 0.25;
const JOINED = 0.32;
const SORTED = 0.96;
/** The share of a range's time that is gone when its rows are sorted. */
const WRITTEN_FROM = 0.78;
const LMS_SORTED = 0.55;

/** Thrown where a parse gives up. Little is lost by then, and another way may do. */
class NoDictionary extends OverBudget {}

/** With no `column`, the text is left to the paper's sorter, and `reached` of the progress is gone. */
export function* columnByRanges(
  text: SortedText,
  helpers: SortHelper[],
  outer: Workspace,
): Resumable<{ column?: ByteColumn; reached: number }> {
  let reached = 0;
  const report = asFraction((fraction, phase) => {
    reached = fraction;
    outer.report(phase, fraction, 1);
  });
  for (const way of chooseWays(text.symbols, outer)) {
    const budget = new HardLimit(
      Math.min(sortBytes(text.symbols.length), outer.tuning.maxHeapBytes),
      arraysOf(text),
      outer.budget,
    );
    const workspace = outer.with({ budget, report }).stage(reached, 1);
    try {
      return {
        column: yield* { names: byNames, lms: byLms, bytes: byBytes }[way](text, helpers, workspace),
        reached,
      };
    } catch (error) {
      // Memory that is refused may be a helper's, or that of a copy for one, which the paper's sorter does without.
      if (!(error instanceof OverBudget || (error instanceof BbwtError && error.code === "out-of-memory")))
        throw error;
      workspace.release(...budget.arrays);
      if (!(error instanceof NoDictionary)) break;
    }
  }
  return { reached };
}

function* byNames(text: SortedText, helpers: SortHelper[], workspace: Workspace): Resumable<ByteColumn> {
  const { length } = text.symbols;
  const cuts = cutAtLms(text.symbols, helpers.length + 1);
  const parsing = cuts.slice(2).map((to, index) => {
    const range = rangeOf(text, cuts[index + 1], to, workspace);
    return unawaited(helpers[index]("parse", { length, range, copies: helpers.length + 1 }));
  });
  const own = parseFirst(text, cuts[1], workspace.stage(0, PARSED));
  if (!own) throw new NoDictionary();

  const copies: Parse[][] = [[own.parse, ...helpers.map(() => copyParse(own.parse))]];
  for (const parsed of parsing) copies.push(yield* resultOf(parsed, NoDictionary));
  text.giveUp?.();
  const parsesOf = (worker: number): Parse[] => copies.map((parses) => parses[worker]);
  const sorts = startSorts(text, helpers, parsesOf, (helper, task) => helper("names", task));
  const named = joinParses(parsesOf(0), workspace.stage(PARSED, JOINED));
  const lengthOneCounts = new Uint32Array(256).map((_, byte) =>
    parsesOf(0).reduce((count, parse) => count + parse.lengthOneCounts[byte], 0),
  );
  workspace.release(...own.arrays, ...parsesOf(0).slice(1).flatMap(Object.values));

  const working = workspace.stage(JOINED, SORTED);
  const grouped = groupingShare(named.names, named.length, helpers.length + 1);
  // A request finds its entry by its offset, so none may be left out.
  const isAllMixed = named.requests.length > REQUEST_WORDS;
  const { table, layout } = groupSuffixes(
    named.names,
    lengthOneCounts,
    isAllMixed,
    working.stage(0, grouped),
  );
  const others = helpers.map((helper, index) => {
    const copy = { ...table, firsts: copyOf(table.firsts), entries: copyOf(table.entries) };
    const writing = Promise.all([sorts[index], helper("write", { length, table: copy })]);
    return unawaited(writing.then(([, bytes]) => bytes));
  });
  const ranging = working.stage(grouped, 1);
  const sorted = sortByNames(named, firstRange(helpers), ranging.stage(0, WRITTEN_FROM));
  const first = writeBytes(sorted, table, ranging.stage(WRITTEN_FROM, 1));

  const assembly = new ColumnAssembly(length, table.groupCount, countRequests(text, workspace), workspace);
  assembly.layOut(layout, named.requests);
  return yield* assemble(assembly, first, others, workspace.stage(SORTED, 1));
}

function parseFirst(text: Text, end: number, workspace: Workspace): ReturnType<typeof parseRange> {
  if (end === text.symbols.length)
    return parseRange({ ...text, stubsBefore: 0, stubsAfter: 0 }, workspace, true);
  const covered = text.symbols[end + 1];
  try {
    const range = rangeOf(text, 0, end, workspace);
    const parsed = parseRange(range, workspace);
    workspace.release(...arraysOf(range).slice(1));
    return parsed;
  } finally {
    text.symbols[end + 1] = covered;
  }
}

function* byLms(text: Text, helpers: SortHelper[], workspace: Workspace): Resumable<ByteColumn> {
  const others = startSorts(
    text,
    helpers,
    () => copyText(text),
    (helper, task) => helper("lms", task),
  );
  const level = classifyBytes(text, workspace);
  const isa = text.requested && new IsaFinder(level, text.requested, workspace);
  const pool = allocatePool(level.lmsCount, workspace);
  const sorting = workspace.stage(0, LMS_SORTED);
  const { entries, lmsCounts } = sortLmsPositions(
    level,
    isa !== undefined,
    firstRange(helpers),
    sorting,
    pool,
  );
  workspace.release(level.lms, level.nameStarts);
  const buckets = {
    sizes: countBytes(text.symbols, workspace),
    lmsCounts,
    lengthOneCounts: level.lengthOne.counts,
  };
  let filled = entries.length;
  for (const other of others) {
    const more = yield* resultOf(other);
    pool.set(more, filled);
    filled += more.length;
    workspace.release(more);
  }
  const sorted = { source: text.symbols, pool, hasInline: !isa, buckets };
  const last = induceBytes(sorted, isa?.recorder() ?? noRecorder(), workspace.stage(LMS_SORTED, 1));
  return { last, rows: isa?.finish() ?? new Uint32Array(0) };
}

function* byBytes(text: Text, helpers: SortHelper[], workspace: Workspace): Resumable<ByteColumn> {
  const others = startSorts(
    text,
    helpers,
    () => copyText(text),
    (helper, task) => helper("bytes", task),
  );
  const first = sortEveryPosition(text, firstRange(helpers), workspace.stage(0, SORTED));
  const assembly = new ColumnAssembly(text.symbols.length, 1, countRequests(text, workspace), workspace);
  return yield* assemble(assembly, first, others, workspace.stage(SORTED, 1));
}

function* assemble(
  assembly: ColumnAssembly,
  first: RangeBytes,
  others: Promise<RangeBytes | undefined>[],
  workspace: Workspace,
): Resumable<ByteColumn> {
  assembly.append(first);
  for (const other of others) assembly.append(yield* resultOf(other));
  workspace.release(assembly.next, assembly.lengthOneRows);
  workspace.report("inducing", 1, 1);
  return assembly;
}

function firstRange(helpers: SortHelper[]): RowRange {
  return { index: 0, count: helpers.length + 1 };
}

/** Starts each helper on one of the other ranges. */
function startSorts<Source, Result>(
  { symbols: { length } }: Text,
  helpers: SortHelper[],
  sourceOf: (worker: number) => Source,
  start: (helper: SortHelper, task: SortTask<Source>) => Promise<Result>,
): Promise<Result>[] {
  return helpers.map((helper, index) => {
    const range = { ...firstRange(helpers), index: index + 1 };
    return unawaited(start(helper, { length, source: sourceOf(range.index), range }));
  });
}

/** If this worker fails or gives up first, nobody waits for the others. */
function unawaited<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

function* resultOf<T>(task: Promise<T | undefined>, Failure = OverBudget): Resumable<T> {
  const result = yield* waitFor(task);
  if (result === undefined) throw new Failure();
  return result;
}

function countRequests({ requested }: Text, workspace: Workspace): number {
  return requested ? countBits(requested, workspace) : 0;
}

function copyText({ symbols, starts, requested }: Text): Text {
  return { symbols: copyOf(symbols), starts: copyOf(starts), requested: requested && copyOf(requested) };
}

function arraysOf({ symbols, starts, requested }: Text): ArrayBufferView[] {
  return requested ? [symbols, starts, requested] : [symbols, starts];
}
