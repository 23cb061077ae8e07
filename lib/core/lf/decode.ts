/** What the three inverses share: a heap, a mapping, and the way from what a walk decodes to the symbols of the text. */

import { allocateLike } from "../../memory/arrays.ts";
import { isBytes, type Symbols, type SymbolsLike } from "../arrays/symbols.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { mapColumn, walkHeapBytes } from "./mapping.ts";
import { Walk } from "./walk.ts";

/** The share of an inverse's time that building the mapping takes. */
export const MAPPING_SHARE = 0.25;

export interface DecodeOptions extends Ownership {
  /** How many starts the walk will get besides its cuts. */
  ownStarts?: number;
  /** The row that ends with the sentinel, which the column leaves out. */
  sentinelRow?: number;
}

/** Makes the array that a decoder fills from the tape. The column may be overwritten from then on. */
export type CreateText = () => Symbols;

/** The text of a column. `decode` gets a walk that has no starts yet, and consumes it with its mapping. */
export function invertColumn<T extends Symbols>(
  column: T,
  outer: Workspace,
  { consume, ownStarts = 0, sentinelRow }: DecodeOptions,
  decode: (walk: Walk, workspace: Workspace, createText: CreateText) => Symbols,
): SymbolsLike<T> {
  const { length } = column;
  const heapBytes = walkHeapBytes(length * (isBytes(column) ? 1 : 4), ownStarts, outer);
  return outer.withHeap(heapBytes, (workspace) => {
    const mapping = mapColumn(column, workspace.stage(0, MAPPING_SHARE), sentinelRow);
    const walk = new Walk(mapping, workspace, ownStarts);
    const decoding = workspace.stage(MAPPING_SHARE, 1);
    if (isBytes(column)) {
      // The pages of a consumed column are mapped already.
      const isReused = consume && (outer.isInHeap(column) || length === column.buffer.byteLength);
      const text = decode(walk, decoding, () => (isReused ? column : outer.allocate(Uint8Array, length)));
      if (consume && !isReused) workspace.release(column);
      return text as SymbolsLike<T>;
    }
    const rows = decode(walk, decoding, () => workspace.allocate(Uint32Array, length));
    const text = allocateLike(column, length, outer);
    const skipped = sentinelRow ?? length;
    for (let i = 0; i < length; i++) text[i] = column[rows[i] > skipped ? rows[i] - 1 : rows[i]];
    workspace.release(rows);
    if (consume) workspace.release(column);
    return text;
  });
}
