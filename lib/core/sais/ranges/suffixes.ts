/**
 * The groups of equal suffixes of LMS substrings. The text's rotations fall into these groups, in their order,
 * and within one they go by the names that follow. So only a *mixed* group, with different bytes before its
 * suffixes, has to wait for the names to be sorted.
 */
import { copyOf } from "../../../memory/arrays.ts";
import { countBytes, sizesToStarts } from "../../arrays/counting.ts";
import { OverBudget } from "../../runtime/budget.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { JoinedDictionary } from "./names.ts";
import {
  type Grouping,
  MIXED,
  MOST_MIXED_GROUPS,
  type Numbering,
  type SuffixEntries,
  type SuffixInduction,
  TOUCHED_ROWS,
} from "./suffixes.kernel.ts";

/** The groups of the last column, in order. */
export interface Layout {
  /** As `Grouping.layout`. */
  groups: Uint32Array;
  /** By mixed group, in order, its number plus one. The others are those of factors of length 1, and have 0. */
  groupNumbers: Uint32Array;
  /** By byte, the number of factors that are just that byte. */
  lengthOneCounts: Uint32Array;
}

export interface SuffixGroups {
  table: SuffixTable;
  layout: Layout;
}

/** What a worker needs to write its bytes. */
export interface SuffixTable extends SuffixEntries {
  groupCount: number;
}

/** Consumes the dictionary. `lengthOneCounts` is as in the layout. */
export function groupSuffixes(
  joined: JoinedDictionary,
  lengthOneCounts: Uint32Array,
  isAllMixed: boolean,
  workspace: Workspace,
): SuffixGroups {
  const { kernels } = workspace;
  const { begins, frequencies, count } = joined;
  const dictionary = joined.dictionary.subarray(0, joined.byteLength);
  const slots = workspace.allocate(Uint32Array, dictionary.length);
  // The layout overwrites the rows that are grouped already. It is ahead by one group of factors of length 1 for each byte.
  const words = workspace.allocate(Uint32Array, 256 + dictionary.length);
  const induction: SuffixInduction = {
    dictionary,
    order: words.subarray(256),
    next: workspace.allocate(Uint32Array, 257),
    inducers: workspace.allocate(Uint32Array, 256),
    group: 0,
    touched: workspace.allocate(Uint32Array, TOUCHED_ROWS),
  };
  const rows = sortSuffixes(
    induction,
    begins,
    frequencies.subarray(0, count),
    slots,
    workspace.stage(0, 0.5),
  );
  workspace.release(frequencies);

  const grouping: Grouping = {
    slots,
    layout: words,
    layoutWords: 0,
    mixedCount: 0,
    entryCount: 0,
    isAllMixed: Number(isAllMixed),
  };
  const group = (symbol: number, isS: number, from: number, to: number): void => {
    if (from < to) kernels.groupSuffixes(induction, grouping, symbol, isS, from, to);
  };
  for (let symbol = 0; symbol < 256; symbol++) {
    group(symbol, 0, rows.startsL[symbol], rows.endsL[symbol]);
    grouping.mixedCount++;
    words[grouping.layoutWords++] = MIXED | lengthOneCounts[symbol];
    group(symbol, 1, rows.startsS[symbol], rows.endsS[symbol]);
    workspace.stage(0.5, 0.9).report("sorting", rows.endsS[symbol], dictionary.length + 1);
  }
  if (grouping.mixedCount > MOST_MIXED_GROUPS) throw new OverBudget();
  const groups = copyOf(words.subarray(0, grouping.layoutWords), workspace);
  workspace.release(words, induction.next, induction.inducers, induction.touched);

  const firsts = workspace.allocate(Uint32Array, count + 1);
  // Entries are read eight at a time.
  const entries = workspace.allocate(Uint32Array, grouping.entryCount + 8);
  const groupNumbers = workspace.allocate(Uint32Array, grouping.mixedCount);
  const numbering: Numbering = { table: { firsts, entries }, groupNumbers, groupCount: 0 };
  inChunks(count, (from, to) => kernels.listEntries(numbering, slots, begins, from, to));
  workspace.release(slots, joined.dictionary, begins);
  const { groupCount } = numbering;
  return { table: { firsts, entries, groupCount }, layout: { groups, groupNumbers, lengthOneCounts } };
}

/** Returns, by byte, where the L rows and the S rows lie. */
function sortSuffixes(
  induction: SuffixInduction,
  begins: Uint32Array,
  frequencies: Uint32Array,
  slots: Uint32Array,
  workspace: Workspace,
): Record<"startsL" | "endsL" | "startsS" | "endsS", Uint32Array> {
  const { kernels, report } = workspace;
  const { next } = induction;
  next.set(countBytes(induction.dictionary, workspace));
  sizesToStarts(next, workspace);
  const startsL = next.slice();
  next.copyWithin(0, 1);
  inChunks(frequencies.length, (from, to) =>
    kernels.seedSuffixes(induction, begins, frequencies, slots, from, to),
  );
  const endsS = next.slice();
  const isEmpty = (symbol: number): boolean => startsL[symbol] === startsL[symbol + 1];
  const passed = (symbol: number): number => startsL[symbol] / (startsL[256] + 1);

  next.set(startsL);
  for (let symbol = 0; symbol < 256; symbol++) {
    if (isEmpty(symbol)) continue;
    kernels.induceSuffixesL(induction, symbol, startsL[symbol], -1);
    kernels.induceSuffixesL(induction, symbol, endsS[symbol], startsL[symbol + 1]);
    report("sorting", passed(symbol), 2);
  }
  const endsL = next.slice();
  next.set(endsS);
  for (let symbol = 255; symbol >= 0; symbol--) {
    if (isEmpty(symbol)) continue;
    kernels.induceSuffixesS(induction, symbol, -1, endsS[symbol]);
    kernels.induceSuffixesS(induction, symbol, startsL[symbol], endsL[symbol]);
    report("sorting", 2 - passed(symbol), 2);
  }
  return { startsL, endsL, startsS: next.slice(), endsS };
}
