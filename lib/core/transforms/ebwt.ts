import { checkLength } from "../../contract/limits.ts";
import type { Ebwt } from "../../contract/results.ts";
import { allocate } from "../../memory/allocate.ts";
import { createBits, rankOver, setBit } from "../arrays/bits.ts";
import { translate } from "../arrays/counting.ts";
import { type Collection, type Symbols, type SymbolsLike, startOf } from "../arrays/symbols.ts";
import { invertColumn } from "../lf/decode.ts";
import { decodeStrings, misfit } from "../lf/strings.ts";
import { type RootCycles, rootCycles } from "../lyndon/roots.ts";
import { alone, type Resumable } from "../runtime/resumable.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { heapBytesFor } from "../sais/memory.ts";
import { CYCLES_SHARE, resumableColumn, type SortOptions, sortRotations } from "../sais/sorter.ts";

function toCycles(collection: Collection, workspace: Workspace, { consume }: Ownership = {}): RootCycles {
  const cycles = rootCycles(collection, workspace.stage(0, CYCLES_SHARE));
  if (consume) workspace.release(collection.bytes);
  return cycles;
}

/** `consume` frees the collection's `bytes`, never its `ends`. */
export function ebwt<T extends Symbols>(
  collection: Collection<T>,
  workspace: Workspace,
  ownership?: Ownership,
): Ebwt<SymbolsLike<T>> {
  return alone(resumableEbwt(collection, workspace, ownership));
}

export function resumableEbwt<T extends Symbols>(
  collection: Collection<T>,
  outer: Workspace,
  { consume, helpers }: SortOptions = {},
): Resumable<Ebwt<SymbolsLike<T>>> {
  const { bytes, ends } = collection;
  checkLength(bytes.length);
  return outer.inHeap(heapBytesFor(bytes, 2, outer), function* (workspace) {
    const cycles = toCycles(collection, workspace, { consume });
    const { shifts, periods, places } = cycles;

    // A string's own rotation is the first of its equals, so it lies in the first copy of its root.
    const requested = createBits(cycles.symbols.length, workspace);
    const owns = places;
    const lengths = periods;
    for (let i = 0; i < ends.length; i++) {
      if (periods[i] === 0) continue;
      owns[i] += shifts[i] === 0 ? 0 : periods[i] - shifts[i];
      setBit(requested, owns[i]);
      lengths[i] = ends[i] - startOf(ends, i);
    }
    workspace.release(shifts);

    const column = yield* resumableColumn(cycles, workspace, { consume: true, requested, helpers });
    const indexOf = rankOver(requested);
    const rows = owns;
    for (let i = 0; i < ends.length; i++) rows[i] = lengths[i] === 0 ? 0 : column.rows[indexOf(owns[i])];
    workspace.release(column.rows, requested);
    return { bytes: workspace.copyOut(column.last) as SymbolsLike<T>, rows, lengths };
  });
}

export function conjugateArray(
  collection: Collection,
  workspace: Workspace,
  ownership?: Ownership,
): Uint32Array<ArrayBuffer> {
  const { bytes, ends } = collection;
  checkLength(bytes.length);
  const cycles = toCycles(collection, workspace, ownership);
  const { shifts, periods, places } = cycles;
  const order = sortRotations(cycles, workspace, { consume: true });

  // Each copy of a root stands for one period of its string, so that equal rotations keep their order.
  const origins = workspace.allocate(Uint32Array, order.length);
  for (let i = 0; i < ends.length; i++) {
    const period = periods[i];
    for (let start = startOf(ends, i), place = places[i]; start < ends[i]; start += period) {
      for (let offset = shifts[i]; offset < period; offset++) origins[place++] = start + offset;
      for (let offset = 0; offset < shifts[i]; offset++) origins[place++] = start + offset;
    }
  }
  translate(order, origins, workspace.stage(1, 1));
  workspace.release(origins);
  return order;
}

export function inverseEbwt<T extends Symbols>(
  { bytes, rows, lengths }: { bytes: T; rows: Uint32Array; lengths: Uint32Array },
  outer: Workspace,
  { consume }: Ownership = {},
): { bytes: SymbolsLike<T>; ends: Uint32Array<ArrayBuffer> } {
  checkLength(bytes.length);
  if (rows.length !== lengths.length)
    throw misfit(`there are ${rows.length} rows and ${lengths.length} lengths`);
  const ends = allocate(Uint32Array, lengths.length);
  let total = 0;
  for (let i = 0; i < lengths.length; i++) {
    total += lengths[i];
    ends[i] = total;
  }
  if (total !== bytes.length)
    throw misfit(`the lengths add up to ${total}, and there are ${bytes.length} bytes`);
  const text = invertColumn(bytes, outer, { consume, ownStarts: rows.length }, (...decoder) =>
    decodeStrings(bytes, { rows, ends }, ...decoder),
  );
  return { bytes: text, ends };
}
