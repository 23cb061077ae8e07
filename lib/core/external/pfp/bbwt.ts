/**
 * The BBWT of a repetitive text that is not in memory, by prefix-free parsing (Boucher, Gagie, Kuhnle
 * and Manzini, WABI 2018), with each Lyndon factor read as a cycle.
 *
 * A *trigger* is a window of 12 bytes with a low hash. A *phrase* runs from the start of one trigger to the end
 * of the next. The *dictionary* has each distinct phrase once, and the *parse* names them in the text's order.
 * A *tail* is a phrase's suffix that is longer than a trigger. No tail is a prefix of another, so rotations are
 * in the order of the tails that they start with, and where those are equal, in that of the parse after them.
 * A factor with no trigger starts with no tail, so it is sorted with the dictionary as it is.
 *
 *     bbwtByParsing
 *     ├ 1  parseText        the dictionary and the parse                              parse.ts
 *     ├ 2  sortParse        all rotations of the dictionary, and the parse's eBWT
 *     └ 3  ColumnWriter     the rows of each tail, in order                           column.ts
 */
import type { ByteFile } from "../../../contract/io.ts";
import { copyOf } from "../../../memory/arrays.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import { translate } from "../../arrays/counting.ts";
import { type Collection, startOf } from "../../arrays/symbols.ts";
import { OverBudget, withinHeap } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { conjugateArray, ebwt } from "../../transforms/ebwt.ts";
import { inHeap } from "../stages.ts";
import { ColumnWriter, type SortedParse } from "./column.ts";
import { type ParsedText, parseText } from "./parse.ts";

/** Comparing a phrase's tails takes time in the square of its length. Those squares may add up to this for each byte. */
const MOST_SQUARES_PER_BYTE = 64;

/** The share of the progress at which the parse is sorted. */
const SORTED = 0.6;

/**
 * Replaces the text in `file` with its BBWT, if its dictionary and its parse fit in the plan. If they do not, it
 * returns false, and the text is as it was. Up to `parsed`, the progress is that of finding out.
 */
export async function bbwtByParsing(
  file: ByteFile,
  plan: BlockPlan,
  parsed: number,
  outer: Workspace,
): Promise<boolean> {
  const sizes = plan.parsing;
  if (!sizes) return false;
  const budget = outer.hasHeap
    ? withinHeap(outer.budget, plan.memoryBytes, Number.POSITIVE_INFINITY)
    : outer.budget;
  try {
    return await inHeap(outer.with({ budget }), 0, async (workspace) => {
      const text = await parseText(file, plan, sizes, workspace.stage(0, parsed));
      if (sumOfSquares(text) > MOST_SQUARES_PER_BYTE * (file.size + plan.spanSize)) return false;
      const rest = workspace.stage(parsed, 1);
      const sorted = sortParse(text, rest.stage(0, SORTED, "sorting"));
      new ColumnWriter(sorted, file, plan.spanSize, rest.stage(SORTED, 1)).write();
      return true;
    });
  } catch (error) {
    if (error instanceof OverBudget) return false;
    throw error;
  }
}

function sumOfSquares({ dictionary: { ends }, wholeFactors }: ParsedText): number {
  return ends.reduce(
    (sum, end, entry) => sum + (wholeFactors.has(entry) ? 0 : (end - startOf(ends, entry)) ** 2),
    0,
  );
}

function sortParse({ dictionary, wholeFactors, names }: ParsedText, workspace: Workspace): SortedParse {
  const share = dictionary.bytes.length / (dictionary.bytes.length + names.bytes.length || 1);
  const order = conjugateArray(dictionary, workspace.stage(0, share));
  const entries = entriesInOrder(dictionary, order, workspace.stage(share, share));
  const ranks = workspace.allocate(Uint32Array, dictionary.ends.length);
  for (let row = 0, rank = 0; row < order.length; row++) {
    const entry = entries[row];
    if (order[row] === startOf(dictionary.ends, entry)) ranks[entry] = rank++;
  }
  translate(names.bytes, ranks, workspace.stage(share, share));
  const lastRanks = ebwt(names, workspace.stage(share, 1)).bytes;
  return { dictionary, wholeFactors, order, entries, ranks, lastRanks };
}

/** One loop of independent loads finds them all, where a loop that needs each at once would wait for memory. */
function entriesInOrder({ ends }: Collection, order: Uint32Array, workspace: Workspace): Uint32Array {
  const entries = copyOf(order, workspace);
  const entryAt = workspace.allocate(Uint32Array, order.length);
  for (let entry = 0; entry < ends.length; entry++) entryAt.fill(entry, startOf(ends, entry), ends[entry]);
  translate(entries, entryAt, workspace);
  workspace.release(entryAt);
  return entries;
}
