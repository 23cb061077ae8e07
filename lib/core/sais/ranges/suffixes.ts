/**
 * The groups of equal suffixes of LMS substrings. The text's rotations fall into these groups, in their order,
 * and within one they go by the names that follow. So only a *mixed* group, with different bytes before its
 * suffixes, has to wait for the names to be sorted.
 */
import { copyOf } from "../../../memory/arrays.ts";
import { countBytes, sizesToStarts, translate } from "../../arrays/counting.ts";
import { OverBudget } from "../../runtime/budget.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { CODE_WORDS } from "./compare.kernel.ts";
import { mergeDictionaries } from "./merge.ts";
import type { Parse } from "./parse.ts";
import { BUCKET_SHIFT_FIELD, type Coding, FIRST_BUCKET_FIELD } from "./scan-names.kernel.ts";
import type { Buckets } from "./sort-items.ts";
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
  groupCount: number;
  /** By byte, the number of factors that are just that byte. */
  lengthOneCounts: Uint32Array;
}

export interface SuffixGroups extends SuffixEntries {
  layout: Layout;
  /** For each parse in turn, what each of its numbers is in the whole text. Those of the first stay. */
  numbers: Uint32Array;
  codes: Uint32Array;
  buckets: Buckets;
}

/** A name and a byte share 31 bits of an item. */
const MOST_NAMES = 2 ** 23;
/** About this many buckets keep both their heads and the items of one in the cache. With two more for each byte, they fit 12 bits. */
const BUCKETS = 3500;

/** A substring that stands twice in the dictionary falls into the same groups, and so gets one name. */
export function groupSuffixes(parses: Parse[], isAllMixed: boolean, workspace: Workspace): SuffixGroups {
  const { kernels } = workspace;
  const merged = mergeDictionaries(parses, workspace);
  const { begins, frequencies, count, kept } = merged;
  const dictionary = merged.dictionary.subarray(0, merged.byteLength);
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
    below: workspace.allocate(Uint32Array, count + 1),
    nameCount: 0,
  };
  const lengthOneCounts = new Uint32Array(256);
  const group = (symbol: number, isS: number, from: number, to: number): void => {
    if (from < to) kernels.groupSuffixes(induction, grouping, symbol, isS, from, to);
  };
  const firstNames = [0];
  for (let symbol = 0; symbol < 256; symbol++) {
    group(symbol, 0, rows.startsL[symbol], rows.endsL[symbol]);
    for (const parse of parses) lengthOneCounts[symbol] += parse.lengthOneCounts[symbol];
    grouping.mixedCount++;
    words[grouping.layoutWords++] = MIXED | lengthOneCounts[symbol];
    group(symbol, 1, rows.startsS[symbol], rows.endsS[symbol]);
    firstNames.push(grouping.nameCount);
    workspace.stage(0.5, 0.9).report("sorting", rows.endsS[symbol], dictionary.length + 1);
  }
  const { mixedCount, nameCount } = grouping;
  if (mixedCount > MOST_MIXED_GROUPS || nameCount > MOST_NAMES) throw new OverBudget();
  const groups = copyOf(words.subarray(0, grouping.layoutWords), workspace);
  workspace.release(words, induction.next, induction.inducers, induction.touched);

  const numbering: Numbering = {
    table: {
      firsts: workspace.allocate(Uint32Array, nameCount + 1),
      // Entries are read eight at a time.
      entries: workspace.allocate(Uint32Array, grouping.entryCount + 8),
    },
    substringNumbers: workspace.allocate(Uint32Array, nameCount),
    groupNumbers: workspace.allocate(Uint32Array, mixedCount),
    substringCount: 0,
    groupCount: 0,
    codes: workspace.allocate(Uint32Array, nameCount * CODE_WORDS),
  };
  inChunks(count, (from, to) => kernels.listEntries(numbering, dictionary, slots, begins, from, to));
  const { table, codes, substringNumbers, groupNumbers, groupCount } = numbering;
  const buckets = makeCodes(
    { codes, numbers: substringNumbers, below: grouping.below, place: 0 },
    firstNames,
    workspace,
  );
  translate(kept, begins, workspace.stage(1, 1));
  workspace.release(slots, merged.dictionary, begins, substringNumbers, grouping.below);
  const layout = { groups, groupNumbers, groupCount, lengthOneCounts };
  return { ...table, codes, buckets, numbers: kept, layout };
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

/** `firstNames` has, by byte, the first name that starts with it. */
function makeCodes(coding: Coding, firstNames: number[], workspace: Workspace): Buckets {
  const { kernels, tuning } = workspace;
  const { below } = coding;
  const total = below[firstNames[256]];
  let commonest = 0;
  for (let name = 0; name < firstNames[256]; name++)
    commonest = Math.max(commonest, below[name + 1] - below[name]);
  const sizes = workspace.allocate(Uint32Array, 2 ** (32 - FIRST_BUCKET_FIELD));
  const isCounted = commonest <= total * tuning.wholeNameShare;
  // `bucketNames` may take one from a bucket's number.
  let bucket = 1;
  for (let symbol = 0; symbol < 256; symbol++) {
    const [from, to] = [firstNames[symbol], firstNames[symbol + 1]];
    if (from === to) continue;
    const bits = 31 - Math.clz32(((BUCKETS * (below[to] - below[from])) / total) | 2);
    const place = isCounted ? 0 : (bucket << FIRST_BUCKET_FIELD) | ((64 - bits) << BUCKET_SHIFT_FIELD);
    kernels.assignCodes({ ...coding, place }, from, to, 0, 0);
    // Two neighbouring buckets of names have more than its limit together.
    if (isCounted)
      bucket = kernels.bucketNames(coding, from, to, sizes, bucket, Math.ceil((2 * total) / BUCKETS));
    else bucket += 1 << bits;
  }
  return { sizes, isCounted };
}
