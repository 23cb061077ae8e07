/** How much memory a sort asks for, and what keeps a sort of bytes within it whatever the bytes are. */

import type { Symbols } from "../arrays/symbols.ts";
import { HardLimit, OverBudget, withTables } from "../runtime/budget.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** Address space per symbol: more than any input needs. Only what is used is resident. */
const HEAP_PER_BYTE = 8;
const HEAP_PER_WIDE_SYMBOL = 32;
export const FIXED_HEAP_BYTES = 1 << 24;
/** Past this, even the text and its LMS substrings would not fit in a WebAssembly memory. */
const WASM_UP_TO_BYTES = 1.5 * 2 ** 30;

/** The most that a sort takes for each byte of its text. */
const BUDGET_PER_BYTE = 6.75;
/** The text and its two bitmaps. */
const HELD_PER_BYTE = 1.25;
/** A name, a row, and the bitmaps of all levels below. */
const HELD_PER_SUBSTRING = 8.4;
/** Tables of fixed size. */
const FIXED_BYTES = 1 << 21;

/** The heap for a sort that keeps `extra` bytes per symbol besides its own, or 0 where WebAssembly does not pay. */
export function heapBytesFor(
  { length, BYTES_PER_ELEMENT }: Pick<Symbols, "length" | "BYTES_PER_ELEMENT">,
  extra: number,
  { tuning }: Workspace,
): number {
  const isWide = BYTES_PER_ELEMENT > 1;
  if (length < tuning.wasmFrom || length * (isWide ? 8 : 1) > WASM_UP_TO_BYTES) return 0;
  return FIXED_HEAP_BYTES + length * (extra + (isWide ? HEAP_PER_WIDE_SYMBOL : HEAP_PER_BYTE));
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
  const budget = new HardLimit(FIXED_BYTES + length * BUDGET_PER_BYTE, held, workspace.budget);
  try {
    return step(workspace.with({ budget }));
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
    workspace.release(...budget.arrays);
    return undefined;
  }
}
