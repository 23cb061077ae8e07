/** Step 4 of the paper at the top level: from the LMS substrings of a text of bytes to its sorted LMS positions. */

import { countBytes, tally, translate } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { shiftCycles } from "../../lyndon/cycles.ts";
import { inChunksBackwards } from "../../runtime/chunks.ts";
import { withinBudget } from "../../runtime/sort-budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type ByteLevel, type LengthOneFactors, listLms, wrapLmsEntries } from "../classify/lms.ts";
import { allocatePool } from "../induce/block-queues.ts";
import type { Buckets, SortedLms } from "../induce/bytes.ts";
import type { IsaFinder } from "../induce/isa.ts";
import type { Dictionary } from "../name/dictionary.ts";
import { sortLms, sortNames } from "./name-level.ts";

/**
 * The share of the work after which the substrings are in order, and only their numbers remain to be
 * translated.
 */
const SORTED = 0.95;

/**
 * Sorts the substrings where they stand. Consumes `scratch`, which has an entry per substring, and the
 * level's bitmaps of substrings.
 */
export function sortLmsInText(
  level: ByteLevel,
  scratch: Uint32Array,
  needsPositions: boolean,
  workspace: Workspace,
): SortedLms {
  const { symbols, lmsCount } = level;
  const pool = allocatePool(lmsCount, workspace);
  const order = pool.subarray(0, lmsCount);
  sortLms(level, 256, order, scratch, withinBudget(level.length, lmsCount, workspace.stage(0, SORTED)));
  const buckets = {
    sizes: countBytes(symbols, workspace),
    lmsCounts: workspace.allocate(Uint32Array, 256),
    lengthOneCounts: level.lengthOne.counts,
  };
  listLms(level, scratch, buckets.lmsCounts, workspace);
  // Inline entries take the sign bit.
  const hasInline = !needsPositions && level.length < 2 ** 31;
  if (hasInline) {
    const text = viewOf(symbols);
    inChunksBackwards(lmsCount, (from, to) =>
      workspace.kernels.inlineShortSubstrings(text, scratch, level.nameStarts, from, to),
    );
  }
  wrapLmsEntries(level, scratch, workspace);
  translate(order, scratch, workspace.stage(SORTED, 1));
  workspace.release(scratch, level.lms, level.nameStarts);
  return { source: symbols, pool, hasInline, buckets };
}

/** Sorts the text of `names`. Consumes them and the level's bitmaps, and does not read the level's symbols. */
export function sortLmsByDictionary(
  level: ByteLevel,
  dictionary: Dictionary<Uint8Array>,
  names: Uint32Array,
  isa: IsaFinder | undefined,
  workspace: Workspace,
): SortedLms {
  const buckets = countBuckets(dictionary, names, level.lengthOne, workspace);
  const copies = isa?.copyRequestedSubstrings(dictionary, names, workspace.report);
  workspace.release(level.lms, level.starts);
  const pool = allocatePool(names.length, workspace);
  const order = pool.subarray(0, names.length);
  const parsed = { symbols: names, starts: level.nameStarts };
  const sorting = withinBudget(level.length, names.length, workspace.stage(0, SORTED));
  sortNames(parsed, dictionary.begins.length, order, sorting, copies ? "positions" : "column");

  // The entry of an LMS position is where the substring before it closes.
  if (copies) {
    translate(names, dictionary.closings, workspace.stage(SORTED, SORTED));
    copies.substrings.forEach((substring, copy) => {
      names[substring] = copies.closings[copy];
    });
    shiftCycles(parsed);
  }
  translate(order, copies ? names : dictionary.closings, workspace.stage(SORTED, 1));
  workspace.release(names);
  return { source: copies?.source ?? dictionary.symbols, pool, hasInline: false, buckets };
}

function countBuckets(
  { symbols, begins, closings }: Dictionary<Uint8Array>,
  names: Uint32Array,
  lengthOne: LengthOneFactors,
  workspace: Workspace,
): Buckets {
  const frequencies = workspace.allocate(Uint32Array, begins.length);
  tally(names, frequencies, workspace);
  const sizes = lengthOne.counts.slice();
  const lmsCounts = new Uint32Array(256);
  for (let name = 0; name < begins.length; name++) {
    const frequency = frequencies[name];
    lmsCounts[symbols[begins[name]]] += frequency;
    for (let at = begins[name], end = closings[name]; at < end; at++) sizes[symbols[at]] += frequency;
  }
  workspace.release(frequencies);
  return { sizes, lmsCounts, lengthOneCounts: lengthOne.counts };
}
