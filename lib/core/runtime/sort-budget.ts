/** What keeps a sort of bytes within its memory, whatever the bytes are. */
import { HardLimit, OverBudget, withTables } from "./budget.ts";
import type { Workspace } from "./workspace.ts";

/** The most that a sort takes for each byte of its text, and that each of its helpers does. */
const BUDGET_PER_BYTE = 6.75;
const HELPER_BUDGET_PER_BYTE = 4.5;
/** The text and its two bitmaps. */
const HELD_PER_BYTE = 1.25;
/** A name, a row, and the bitmaps of all levels below. */
const HELD_PER_SUBSTRING = 8.4;
/** Tables of fixed size. */
const FIXED_BYTES = 1 << 21;
const HELPER_FIXED_BYTES = 1 << 24;

/** The most that the arrays of a sort of `length` bytes take, with the text. */
export function sortBytes(length: number): number {
  return FIXED_BYTES + length * BUDGET_PER_BYTE;
}

/** The same for each other worker that sorts a range of its rows. */
export function helperBytes(length: number): number {
  return HELPER_FIXED_BYTES + length * HELPER_BUDGET_PER_BYTE;
}

/**
 * The workspace for sorting the substrings of `length` bytes: its tables get what the text and the arrays per
 * substring leave of the budget. That holds for deeper levels too, because their names and rows reuse those
 * arrays, and each level frees its tables before the next one starts.
 */
export function withinBudget(length: number, lmsCount: number, workspace: Workspace): Workspace {
  const left = length * (BUDGET_PER_BYTE - HELD_PER_BYTE) - lmsCount * HELD_PER_SUBSTRING;
  // A table that does not fit in the heap comes on top of the pages that a smaller one left there.
  const mayOverflow = length * BUDGET_PER_BYTE > workspace.tuning.maxHeapBytes;
  return workspace.with({ budget: withTables(workspace.budget, mayOverflow ? left / 2 : left) });
}

/**
 * Runs a step that the sort of `length` bytes can do without, while it holds the arrays `held`. If the step
 * would exceed the budget, all that it has allocated is freed, and the result is `undefined`.
 */
export function unlessOverBudget<R>(
  length: number,
  held: ArrayBufferView[],
  workspace: Workspace,
  step: (workspace: Workspace) => R,
): R | undefined {
  const budget = new HardLimit(sortBytes(length), held, workspace.budget);
  try {
    return step(workspace.with({ budget }));
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
    workspace.release(...budget.arrays);
    return undefined;
  }
}
