/** What other workers do for a sort by ranges. Arguments and results are plain data, whose buffers are moved. */
import { copyOf } from "../../../memory/arrays.ts";
import { HardLimit, OverBudget } from "../../runtime/budget.ts";
import { helperBytes } from "../../runtime/sort-budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { classifyBytes } from "../classify/lms.ts";
import type { RangeBytes } from "./assemble.ts";
import { sortEveryPosition, sortLmsPositions } from "./by-bytes.ts";
import { joinParses, type SortedNames, sortByNames, writeBytes } from "./by-names.ts";
import { copyParse, type Parse, parseRange, type Text, type TextRange } from "./parse.ts";
import type { RowRange } from "./sort-items.ts";
import type { SuffixTable } from "./suffixes.ts";
import { FIND_WORDS } from "./write.kernel.ts";

/** `length` is that of the whole text, which the memory goes by. */
export interface ParseTask {
  length: number;
  range: TextRange;
  /** One for each worker. */
  copies: number;
}

export interface SortTask<Source> {
  length: number;
  source: Source;
  range: RowRange;
}

export interface WriteTask {
  length: number;
  table: SuffixTable;
}

/** What a worker keeps from a task `names` for the task `write`, which follows it. */
export interface Unwritten {
  sorted?: SortedNames;
  /** The scope that its arrays lie in, and their budget. */
  scope?: { workspace: Workspace; budget: HardLimit };
}

/** Another worker, which runs `sortTasks` in the order in which it is given them. */
export type SortHelper = <Name extends keyof SortTasks>(
  name: Name,
  task: Parameters<SortTasks[Name]>[0],
) => Promise<ReturnType<SortTasks[Name]> | undefined>;

type SortTasks = typeof sortTasks;

const sortTasks = {
  parse({ range, copies }: ParseTask, workspace: Workspace): Parse[] | undefined {
    const parsed = parseRange({ ...range, ...moveIn(range, workspace) }, workspace);
    return parsed && Array.from({ length: copies }, () => copyParse(parsed.parse));
  },
  names({ source, range }: SortTask<Parse[]>, workspace: Workspace, kept: Unwritten): void {
    const named = joinParses(source, workspace);
    const { dictionary, begins, frequencies } = named.names;
    workspace.release(...arraysIn(source), dictionary, begins, frequencies);
    kept.sorted = sortByNames(named, range, workspace);
  },
  write({ table }: WriteTask, workspace: Workspace, { sorted }: Unwritten): RangeBytes | undefined {
    if (!sorted) return undefined;
    const [firsts, entries] = [table.firsts, table.entries].map((array) =>
      workspace.copyIn(array, { consume: true }),
    );
    return copyBytes(writeBytes(sorted, { ...table, firsts, entries }, workspace));
  },
  lms({ source, range }: SortTask<Text>, workspace: Workspace): Uint32Array {
    const level = classifyBytes(moveIn(source, workspace), workspace);
    return copyOf(sortLmsPositions(level, source.requested !== undefined, range, workspace).entries);
  },
  bytes({ source, range }: SortTask<Text>, workspace: Workspace): RangeBytes {
    return copyBytes(sortEveryPosition(moveIn(source, workspace), range, workspace));
  },
};

/** The heap that a helper's tasks use. If it is held open, each reuses the pages of the one before. */
export function helperHeapBytes(length: number, workspace: Workspace): number {
  return length < workspace.tuning.wasmFrom ? 0 : helperBytes(length);
}

/** What a `SortHelper` does. The result is `undefined` if the task ran out of budget. */
export function runSortTask(
  name: keyof SortTasks,
  task: { length: number },
  outer: Workspace,
  kept: Unwritten,
): unknown {
  // A sort that was given up never sent its task `write`.
  if (name !== "write") forget(kept);
  kept.scope ??= {
    workspace: outer.openHeap(helperHeapBytes(task.length, outer)),
    budget: new HardLimit(helperBytes(task.length), [], outer.budget),
  };
  const { workspace, budget } = kept.scope;
  try {
    for (const array of arraysIn(task)) budget.charge(array);
    return sortTasks[name](task as never, workspace.with({ budget }), kept);
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  } finally {
    if (name === "write" || !kept.sorted) forget(kept);
  }
}

function forget(kept: Unwritten): void {
  kept.scope?.workspace.release(...kept.scope.budget.arrays);
  kept.scope?.workspace.closeHeap();
  kept.sorted = kept.scope = undefined;
}

function arraysIn(value: unknown): ArrayBufferView[] {
  if (ArrayBuffer.isView(value)) return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(arraysIn) : [];
}

function copyBytes({ bytes, ends, finds, findCount }: RangeBytes): RangeBytes {
  return {
    bytes: copyOf(bytes),
    ends: copyOf(ends),
    finds: copyOf(finds.subarray(0, findCount * FIND_WORDS)),
    findCount,
  };
}

function moveIn({ symbols, starts, requested }: Text, workspace: Workspace): Text {
  const consume = { consume: true };
  return {
    symbols: workspace.copyIn(symbols, consume),
    starts: workspace.copyIn(starts, consume),
    requested: requested && workspace.copyIn(requested, consume),
  };
}
