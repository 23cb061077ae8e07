/**
 * The one sorter behind every transform: the SA-IS for cycles of Bannai, Kärkkäinen, Köppl and
 * Piątkowski, "Constructing the Bijective and the Extended Burrows-Wheeler Transform in Linear Time"
 * (CPM 2021). It puts all rotations of some Lyndon words in ω-order, and equal ones by position.
 * docs/internals/engine.md works `banana` through, and defines the terms.
 *
 * The passes, numbered as the paper's steps:
 *
 *     lastColumn
 *     ├ 1   markFactors             Duval's algorithm, unless the words are given   ../lyndon
 *     ├ columnByRanges              where it pays, and stays within its budget      ranges/
 *     └ induceColumn                otherwise
 *       ├ 2   classify              L, S and LMS positions                          classify/
 *       ├ 3a  parse                 hash LMS substrings, and sort the distinct ones name/
 *       ├ one of                                                                    recurse/
 *       │ ├ transformByRuns         repetitive text: 3 to 6 on runs, at every level
 *       │ ├ sortLmsByDictionary     4 on the names of 3a
 *       │ └ sortLmsInText           3a was given up: sortLms on the bytes
 *       └ induceBytes                                                               induce/
 *         ├ 5a  induceL             L rows from the sorted LMS positions, upwards
 *         │ └ 6                     factors of length 1, after their bucket's L rows
 *         └ 5b  induceS             S rows from the L rows, downwards
 *
 *     sortNames                     step 4: the same steps on a text of names       recurse/
 *     ├ 2   classify
 *     ├ sortLms
 *     │ ├ 3b  sortSubstrings        radix sort of all LMS substrings                name/
 *     │ ├ 4a  refine                settles small groups of equal substrings, if it can
 *     │ └ 4b  sortNames             and otherwise the next level does
 *     └ 5, 6  induceNames                                                           induce/
 */

import { rising } from "../../contract/report.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { rankSymbols } from "../arrays/alphabet.ts";
import type { Bits } from "../arrays/bits.ts";
import { isBytes, type Symbols, type SymbolsLike } from "../arrays/symbols.ts";
import { type Cycles, shiftCycles } from "../lyndon/cycles.ts";
import { markFactors } from "../lyndon/duval.ts";
import { alone, type Resumable } from "../runtime/resumable.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { classifyBytes } from "./classify/lms.ts";
import { induceBytes, type SortedLms } from "./induce/bytes.ts";
import { IsaFinder, pickRows } from "./induce/isa.ts";
import { noRecorder, positionRecorder } from "./induce/recorder.ts";
import { heapBytesFor } from "./memory.ts";
import { parse } from "./name/dictionary.ts";
import { columnByRanges } from "./ranges/column.ts";
import type { SortHelper } from "./ranges/tasks.ts";
import { sortLmsByDictionary, sortLmsInText } from "./recurse/byte-level.ts";
import { sortNames } from "./recurse/name-level.ts";
import { transformByRuns } from "./recurse/repetitive.ts";

/** The share of a transform's time that goes into finding its cycles. */
export const CYCLES_SHARE = 0.02;

// The share of a sort of bytes that is done after each step. With no dictionary, the last induction takes longer.
const CLASSIFIED = 0.03;
const PARSED = 0.2;
const SORTED_BY_DICTIONARY = 0.82;
const SORTED_IN_TEXT = 0.65;

/**
 * What to sort: the given cycles, or without `starts` the Lyndon factors of `symbols`. `starts` is always
 * consumed.
 */
export interface LyndonWords<T extends Symbols = Symbols> {
  symbols: T;
  starts?: Bits;
}

export interface SortOptions extends Ownership {
  /** Other workers, which each sort a range of the rows. They never change the result. */
  helpers?: SortHelper[];
}

export interface ColumnOptions extends SortOptions {
  /** A bit at each position whose row, its entry in the inverse suffix array (ISA), is wanted. */
  requested?: Bits;
}

export interface Column<T extends Symbols> {
  /** The last symbol of every rotation, in order. */
  last: T;
  /** The rows of the requested positions, in the order of the positions. */
  rows: Uint32Array;
}

/** By ranges of rows where that pays, and otherwise by the paper's steps. `original` is what the symbols are a copy of, if it is kept. */
function* transformBytes(
  cycles: Cycles<Uint8Array>,
  workspace: Workspace,
  options: ColumnOptions,
  original: Uint8Array | undefined,
): Resumable<Column<Uint8Array>> {
  let isGivenUp = false;
  const giveUp = (): void => {
    isGivenUp = true;
    workspace.release(cycles.symbols);
  };
  const text = { ...cycles, requested: options.requested, giveUp: original && giveUp };
  const { column, reached } = yield* columnByRanges(text, options.helpers ?? [], workspace);
  if (column) {
    if (options.consume) workspace.release(cycles.symbols);
    return column;
  }
  const symbols = original && isGivenUp ? workspace.copyIn(original) : cycles.symbols;
  return induceColumn({ ...cycles, symbols }, workspace.stage(reached, 1), options);
}

/** Steps 2 to 6 on chained cycles of bytes. */
function induceColumn(
  cycles: Cycles<Uint8Array>,
  outer: Workspace,
  { consume, requested }: ColumnOptions,
): Column<Uint8Array> {
  // A strategy may be given up halfway.
  const workspace = outer.with({ report: rising(outer.report) });
  const level = classifyBytes(cycles, workspace);
  const isa = requested && new IsaFinder(level, requested, workspace);
  const names = workspace.allocate(Uint32Array, level.lmsCount);
  const isLarge = level.length >= workspace.tuning.dictionaryFrom;
  const dictionary = isLarge ? parse(level, 256, names, workspace.stage(CLASSIFIED, PARSED)) : undefined;

  const lmsSorted = dictionary ? SORTED_BY_DICTIONARY : SORTED_IN_TEXT;
  let sorted: SortedLms;
  if (dictionary) {
    if (consume) workspace.release(level.symbols);
    const byRuns = isa ? undefined : transformByRuns(level, dictionary, names, workspace.stage(PARSED, 1));
    if (byRuns) return { last: byRuns, rows: new Uint32Array(0) };
    sorted = sortLmsByDictionary(level, dictionary, names, isa, workspace.stage(PARSED, lmsSorted));
  } else {
    sorted = sortLmsInText(level, names, isa !== undefined, workspace.stage(CLASSIFIED, lmsSorted));
  }

  const last = induceBytes(sorted, isa?.recorder() ?? noRecorder(), workspace.stage(lmsSorted, 1));
  if (consume && !dictionary) workspace.release(level.symbols);
  return { last, rows: isa?.finish() ?? new Uint32Array(0) };
}

/** The last column of the sorted rotations: of a text's factors, that is its BBWT. */
export function lastColumn<T extends Symbols>(
  words: LyndonWords<T>,
  workspace: Workspace,
  options?: Omit<ColumnOptions, "helpers">,
): Column<SymbolsLike<T>> {
  return alone(resumableColumn(words, workspace, options));
}

export function resumableColumn<T extends Symbols>(
  words: LyndonWords<T>,
  outer: Workspace,
  { consume, requested, helpers }: ColumnOptions = {},
): Resumable<Column<SymbolsLike<T>>> {
  const input = words.symbols;
  return outer.inHeap(heapBytesFor(input, requested ? 2 : 0, outer), function* (workspace) {
    if (!isBytes(input)) return lastWideColumn(words, workspace, { consume, requested });
    // Where the result has to be copied out, it overwrites the input.
    const isReused = consume && input.length === input.buffer.byteLength && !outer.hasHeap;
    const symbols = workspace.copyIn(input, { consume: consume && !isReused });
    const { last, rows } = yield* transformBytes(
      toCycles({ ...words, symbols }, workspace),
      workspace.stage(CYCLES_SHARE, 1),
      { consume: consume || symbols !== input, requested: requested && workspace.copyIn(requested), helpers },
      symbols !== input && (isReused || !consume) ? input : undefined,
    );
    const reusable = isReused && symbols !== input ? input : undefined;
    return { last: workspace.copyOut(last, reusable) as SymbolsLike<T>, rows: workspace.copyOut(rows) };
  });
}

/** The circular suffix array: where every rotation starts, in order. */
export function sortRotations(
  words: LyndonWords,
  outer: Workspace,
  { consume }: Ownership = {},
): Uint32Array<ArrayBuffer> {
  return outer.withHeap(heapBytesFor(words.symbols, 4, outer), (workspace) => {
    if (!isBytes(words.symbols)) {
      return workspace.copyOut(
        sortWideRotations(toCycles(words, workspace), workspace.stage(CYCLES_SHARE, 1)),
      );
    }
    const symbols = workspace.copyIn(words.symbols, { consume });
    const cycles = toCycles({ ...words, symbols }, workspace);
    const order = workspace.allocate(Uint32Array, symbols.length);
    const level = classifyBytes(cycles, workspace);
    const scratch = workspace.allocate(Uint32Array, level.lmsCount);
    const sorted = sortLmsInText(level, scratch, true, workspace.stage(CYCLES_SHARE, SORTED_IN_TEXT));
    workspace.release(
      induceBytes(sorted, positionRecorder(order, level.lengthOne), workspace.stage(SORTED_IN_TEXT, 1)),
    );
    if (consume) workspace.release(symbols);
    return workspace.copyOut(order);
  });
}

/** Step 1. */
function toCycles<T extends Symbols>({ symbols, starts }: LyndonWords<T>, workspace: Workspace): Cycles<T> {
  return {
    symbols,
    starts: starts
      ? workspace.copyIn(starts, { consume: true })
      : markFactors(symbols, workspace.stage(0, CYCLES_SHARE)),
  };
}

/** Symbols of 16 and 32 bits are ranked, and are then sorted as names. */
function sortWideRotations({ symbols, starts }: Cycles, workspace: Workspace): Uint32Array {
  const { ranks, alphabet } = rankSymbols(symbols, workspace);
  const order = workspace.allocate(Uint32Array, symbols.length);
  sortNames({ symbols: ranks, starts }, alphabet.length, order, workspace);
  workspace.release(ranks, alphabet);
  return order;
}

function lastWideColumn<T extends Symbols>(
  words: LyndonWords<T>,
  workspace: Workspace,
  { consume, requested }: ColumnOptions,
): Column<SymbolsLike<T>> {
  const { symbols, starts } = toCycles(words, workspace);
  const order = sortWideRotations({ symbols, starts }, workspace.stage(CYCLES_SHARE, 1));
  const before = workspace.allocate(Uint32Array, symbols.length);
  before.set(symbols);
  shiftCycles({ symbols: before, starts });
  const last = allocateLike(symbols, symbols.length, workspace);
  for (let row = 0; row < order.length; row++) last[row] = before[order[row]];
  const rows = requested ? pickRows(order, requested, workspace) : new Uint32Array(0);
  workspace.release(before, order);
  if (consume) workspace.release(symbols);
  return { last: workspace.copyOut<Symbols>(last) as SymbolsLike<T>, rows: workspace.copyOut(rows) };
}
