import { checkLength } from "../../contract/limits.ts";
import { portion, silent } from "../../contract/report.ts";
import type { Ebwt } from "../../contract/results.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { createBits, rankOver, setBit } from "../bits.ts";
import { restoreSymbols } from "../inverse/last-to-first.ts";
import { misfit, spellStrings } from "../inverse/strings.ts";
import { type Collection, type RootCycles, rootCycles, startOf } from "../lyndon/collection.ts";
import { CYCLES_SHARE, lastColumn, sortRotations } from "../sorting/sorter.ts";
import { DEFAULT_TUNING } from "../sorting/tuning.ts";
import { type Symbols, type SymbolsLike, translate, type Work } from "../symbols.ts";

function toCycles(collection: Collection, { report = silent, consume }: Work): RootCycles {
  checkLength(collection.bytes.length);
  const cycles = rootCycles(collection, portion(report, 0, CYCLES_SHARE));
  if (consume) release(collection.bytes);
  return cycles;
}

/** `consume` frees the collection's `bytes`, never its `ends`. */
export function ebwt<T extends Symbols>(collection: Collection<T>, work: Work = {}): Ebwt<SymbolsLike<T>> {
  const { ends } = collection;
  const cycles = toCycles(collection, work);
  const { shifts, periods, places } = cycles;

  // A string's own rotation is the first of its equals, so it lies in the first copy of its root.
  const watched = createBits(cycles.symbols.length);
  const owns = places;
  const lengths = periods;
  for (let i = 0; i < ends.length; i++) {
    if (periods[i] === 0) continue;
    owns[i] += shifts[i] === 0 ? 0 : periods[i] - shifts[i];
    setBit(watched, owns[i]);
    lengths[i] = ends[i] - startOf(ends, i);
  }
  release(shifts);

  const { last, rows: watchedRows } = lastColumn(cycles, { ...work, consume: true }, watched);
  const indexOf = rankOver(watched);
  const rows = owns;
  for (let i = 0; i < ends.length; i++) rows[i] = lengths[i] === 0 ? 0 : watchedRows[indexOf(owns[i])];
  release(watchedRows, watched);
  return { bytes: last as SymbolsLike<T>, rows, lengths };
}

export function conjugateArray(collection: Collection, work: Work = {}): Uint32Array<ArrayBuffer> {
  const { ends } = collection;
  const cycles = toCycles(collection, work);
  const { shifts, periods, places } = cycles;
  const order = sortRotations(cycles, { ...work, consume: true });
  release(cycles.symbols);

  // Each copy of a root stands for one period of its string, so that equal rotations keep their order.
  const origins = allocate(Uint32Array, order.length);
  for (let i = 0; i < ends.length; i++) {
    const period = periods[i];
    for (let start = startOf(ends, i), place = places[i]; start < ends[i]; start += period) {
      for (let offset = shifts[i]; offset < period; offset++) origins[place++] = start + offset;
      for (let offset = 0; offset < shifts[i]; offset++) origins[place++] = start + offset;
    }
  }
  translate(order, origins);
  release(origins);
  return order;
}

export function inverseEbwt<T extends Symbols>(
  { bytes, rows, lengths }: { bytes: T; rows: Uint32Array; lengths: Uint32Array },
  { report = silent, tuning = DEFAULT_TUNING }: Work = {},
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
  const { text, lf } = spellStrings(bytes, rows, ends, tuning.cutBits, report);
  return { bytes: restoreSymbols(lf, text, bytes), ends };
}
