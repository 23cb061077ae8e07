/** How much memory a sort asks for. runtime/sort-budget.ts keeps it within less. */

import type { Symbols } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** Address space per symbol: more than any input needs. Only what is used is resident. */
const HEAP_PER_BYTE = 8;
const HEAP_PER_WIDE_SYMBOL = 32;
export const FIXED_HEAP_BYTES = 1 << 24;
/** Past this, even the text and its LMS substrings would not fit in a WebAssembly memory. */
const WASM_UP_TO_BYTES = 1.5 * 2 ** 30;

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
