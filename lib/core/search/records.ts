// How records become the strings of an eBWT: a linear one gets a terminator, and a circular one may be a power.

import { BbwtError } from "../../contract/errors.ts";
import { MAX_LENGTH } from "../../contract/limits.ts";
import type { Packed } from "../../contract/lists.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copySymbols, startOf } from "../arrays/symbols.ts";
import { findRoots } from "../lyndon/roots.ts";
import { inChunks } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { countSymbols } from "../succinct/wavelet-builder.ts";
import type { Column } from "../succinct/wavelet-tree.ts";

/** Records with a terminator after each. */
export interface Terminated {
  readonly bytes: Column;
  readonly ends: Uint32Array<ArrayBuffer>;
  /** The least symbol that no record holds. It need not sort first, and is 256 only if all bytes occur. */
  readonly terminator: number;
}

export function terminate({ bytes, ends }: Packed, workspace: Workspace): Terminated {
  const letters = ends.at(-1) ?? 0;
  if (letters + ends.length > MAX_LENGTH) {
    throw new BbwtError(
      "too-large",
      `The input has ${letters} letters in ${ends.length} linear records, and the limit for that many is ${MAX_LENGTH - ends.length}. Split it into parts.`,
    );
  }
  const terminator = countSymbols(bytes, workspace).indexOf(0);
  const symbols = allocate<Column>(terminator < 256 ? Uint8Array : Uint16Array, letters + ends.length);
  const newEnds = allocate(Uint32Array, ends.length);
  const copy = (from: number, to: number): void => {
    for (let record = from; record < to; record++) {
      const start = startOf(ends, record);
      copySymbols(bytes, start, ends[record], symbols, start + record);
      symbols[ends[record] + record] = terminator;
      newEnds[record] = ends[record] + record + 1;
    }
  };
  inChunks(ends.length, copy, workspace.report, "factorizing");
  return { bytes: symbols, ends: newEnds, terminator };
}

/** For each record u^k with u primitive, k. */
export function exponentsOf(records: Packed, workspace: Workspace): Uint32Array {
  const { ends } = records;
  const { shifts, periods } = findRoots(records, workspace);
  release(shifts);
  const exponents = periods;
  for (let record = 0; record < ends.length; record++) {
    if (periods[record] > 0) exponents[record] = (ends[record] - startOf(ends, record)) / periods[record];
  }
  return exponents;
}
