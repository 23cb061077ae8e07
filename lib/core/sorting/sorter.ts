/**
 * The one sorter behind every transform: the SA-IS for cycles of Bannai, Kärkkäinen, Köppl and
 * Piątkowski, "Constructing the Bijective and the Extended Burrows-Wheeler Transform in Linear Time"
 * (CPM 2021). It puts all rotations of some Lyndon words in ω-order, and equal ones by position.
 *
 * 1. The words are a text's factors (lyndon/duval.ts) or a collection's roots (lyndon/collection.ts).
 * 2. Positions are classed as L, S and S*, which cuts the words into phrases (lms.ts).
 * 3. Phrases are sorted and named: all of them (phrase-sort.ts) or the distinct ones (dictionary.ts).
 * 4. The names are sorted in turn (name-level.ts), unless refining settles them (refine.ts).
 * 5. All other rows are induced from the S* rows (induce-bytes.ts, induce-names.ts).
 * 6. A word of length 1 stays out of the recursion, and gets a row between its bucket's L and S rows.
 *
 * A repetitive text takes steps 3 to 6 on runs and dictionaries alone (repetitive.ts). The files here
 * choose and allocate; the loops are in ../kernels.
 */

import { portion, silent } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { type Bits, bitAt, countBits, rankOver } from "../bits.ts";
import { type Cycles, shiftCycles } from "../lyndon/cycles.ts";
import { markFactors } from "../lyndon/duval.ts";
import { allocateLike, isBytes, type Symbols, type SymbolsLike, type Work } from "../symbols.ts";
import type { Border } from "../wasm/dispatch.ts";
import { rankSymbols } from "./alphabet.ts";
import { sortBytes, transformBytes } from "./byte-level.ts";
import { sortNames } from "./name-level.ts";
import { enterText, withRoom } from "./room.ts";
import { type Context, DEFAULT_TUNING } from "./tuning.ts";

/** The share of a transform's time that goes into finding its cycles. */
export const CYCLES_SHARE = 0.02;

function contextOf({ report = silent, tuning = DEFAULT_TUNING }: Work): Context {
  return { tuning, report: portion(report, CYCLES_SHARE, 1), tableBytes: Number.POSITIVE_INFINITY };
}

/** Cycles, or without `starts` a text whose factors are the cycles. Bytes lose their `starts`. */
type SorterInput<T extends Symbols = Symbols> = { symbols: T; starts?: Bits };

function startsOf({ symbols, starts }: SorterInput, { report = silent }: Work): Bits {
  return starts ?? markFactors(symbols, portion(report, 0, CYCLES_SHARE));
}

/** The cycles of bytes that have entered. */
function cyclesOf(
  symbols: Uint8Array,
  starts: Bits | undefined,
  work: Work,
  border: Border,
): Cycles<Uint8Array> {
  return { symbols, starts: starts ? border.enter(starts, true) : startsOf({ symbols }, work) };
}

/** The start of every rotation, in order. */
export function sortRotations({ symbols, starts }: SorterInput, work: Work): Uint32Array<ArrayBuffer> {
  return withRoom(symbols, 4, work, (border) => {
    if (isBytes(symbols)) {
      const cycles = cyclesOf(border.enter(symbols, work.consume ?? false), starts, work, border);
      return border.leave(sortBytes(cycles, contextOf(work)));
    }
    const wideStarts = border.enter(startsOf({ symbols, starts }, work), false);
    const { ranks, alphabet } = rankSymbols(symbols);
    const order = allocate(Uint32Array, symbols.length);
    sortNames({ symbols: ranks, starts: wideStarts }, alphabet.length, order, contextOf(work));
    release(ranks, alphabet);
    return border.leave(order);
  });
}

/** The last symbol of every rotation, in order, and the rows of the `watched` positions, from the first of those to the last. */
export function lastColumn<T extends Symbols>(
  words: SorterInput<T>,
  work: Work,
  watched?: Bits,
): { last: SymbolsLike<T>; rows: Uint32Array } {
  const { symbols } = words;
  if (!isBytes(symbols)) return lastWideColumn({ symbols, starts: startsOf(words, work) }, work, watched);
  return withRoom(symbols, watched ? 2 : 0, work, (border) => {
    const { text, isOwn, leave } = enterText(symbols, work, border);
    const cycles = cyclesOf(text, words.starts, work, border);
    const { last, rows } = transformBytes(
      cycles,
      watched && border.enter(watched, false),
      isOwn,
      contextOf(work),
    );
    return { last: leave(last) as SymbolsLike<T>, rows: border.leave(rows) };
  });
}

function lastWideColumn<T extends Symbols>(
  { symbols, starts }: Cycles<T>,
  work: Work,
  watched: Bits | undefined,
): { last: SymbolsLike<T>; rows: Uint32Array } {
  const order = sortRotations({ symbols, starts }, work);
  const before = allocate(Uint32Array, symbols.length);
  before.set(symbols);
  shiftCycles({ symbols: before, starts });
  const last = allocateLike(symbols, symbols.length);
  for (let row = 0; row < order.length; row++) last[row] = before[order[row]];
  const rows = watched ? pickRows(order, watched) : new Uint32Array(0);
  release(before, order);
  return { last, rows };
}

function pickRows(order: Uint32Array, watched: Bits): Uint32Array {
  const indexOf = rankOver(watched);
  const rows = allocate(Uint32Array, countBits(watched));
  for (let row = 0; row < order.length; row++) {
    if (bitAt(watched, order[row]) === 1) rows[indexOf(order[row])] = row;
  }
  return rows;
}
