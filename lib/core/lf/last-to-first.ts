import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { rankSymbols } from "../arrays/alphabet.ts";
import { countBytes, sizesToStarts, tally } from "../arrays/counting.ts";
import { isBytes, type Symbols, type SymbolsLike } from "../arrays/symbols.ts";
import { inChunks } from "../runtime/chunks.ts";
import { Workspace } from "../runtime/workspace.ts";

/**
 * The LF mapping of a last column: `next[row]` is the row of the rotation that starts one symbol
 * earlier. That row's bucket tells the symbol, so the column itself is not needed any more.
 */
export interface LastToFirst {
  next: Uint32Array;
  /** Where the bucket of each symbol ends. */
  bucketEnds: Uint32Array;
  /** The symbol of every 2^`shift`-th row. */
  coarse: Uint32Array;
  shift: number;
  /** An empty array of the type that holds the symbols: bytes, or the ranks of wider symbols. */
  model: Uint8Array | Uint32Array;
  /** What each rank stands for, unless the symbols are bytes. */
  alphabet: Uint32Array | undefined;
}

/** The table of symbols stays in the first-level cache. */
const COARSE_BITS = 12;

/** With a `sentinelRow`, the column lacks a symbol there that is smaller than all others. */
export function lastToFirst(last: Symbols, report: Report, sentinelRow?: number): LastToFirst {
  const workspace = new Workspace();
  const ranked = isBytes(last) ? undefined : rankSymbols(last, workspace);
  const symbols = ranked ? ranked.ranks : (last as Uint8Array);
  const heads = ranked
    ? allocate(Uint32Array, ranked.alphabet.length)
    : countBytes(last as Uint8Array, workspace);
  if (ranked) tally(ranked.ranks, heads, workspace);
  const extra = sentinelRow === undefined ? 0 : 1;
  sizesToStarts(heads, workspace, extra);
  const next = allocate(Uint32Array, last.length + extra);
  countOff(symbols, heads, next, report, "inverting");
  if (sentinelRow !== undefined) {
    next.copyWithin(sentinelRow + 1, sentinelRow, last.length);
    next[sentinelRow] = 0;
  }
  if (ranked) release(ranked.ranks);

  // A stretch of rows may span few buckets only, which a large alphabet cannot promise.
  const shift = ranked ? 0 : Math.max(0, 32 - Math.clz32(next.length) - COARSE_BITS);
  const coarse = allocate(Uint32Array, Math.ceil(next.length / 2 ** shift));
  for (let i = 0, symbol = 0, row = 0; i < coarse.length; i++, row += 1 << shift) {
    while (heads[symbol] <= row) symbol++;
    coarse[i] = symbol;
  }
  const model = ranked ? new Uint32Array(0) : new Uint8Array(0);
  return { next, bucketEnds: heads, coarse, shift, model, alphabet: ranked?.alphabet };
}

/** Fills `next` with the LF mapping of a column. `heads` go from where each bucket starts to where it ends. */
export function countOff(
  last: Symbols,
  heads: Uint32Array,
  next: Uint32Array,
  report: Report,
  phase: string,
): void {
  inChunks(last.length, (from, to) => countOffRows(last, heads, next, from, to), report, phase);
}

function countOffRows(
  symbols: Symbols,
  heads: Uint32Array,
  next: Uint32Array,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) next[row] = heads[symbols[row]]++;
}

/** The first symbol of a row. It takes the mapping's fields singly, so that loops keep them in registers. */
export function symbolOf(coarse: Uint32Array, shift: number, bucketEnds: Uint32Array, row: number): number {
  let symbol = coarse[row >>> shift];
  while (row >= bucketEnds[symbol]) symbol++;
  return symbol;
}

/** Turns what a walk spelled into the symbols of the original `column`, in an array of its type. */
export function restoreSymbols<T extends Symbols>(
  { alphabet }: LastToFirst,
  spelled: Symbols,
  column: T,
): SymbolsLike<T> {
  if (!alphabet) return spelled as SymbolsLike<T>;
  const text = allocateLike(column, spelled.length);
  for (let i = 0; i < spelled.length; i++) text[i] = alphabet[spelled[i]];
  return text;
}
