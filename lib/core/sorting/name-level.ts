/** Step 4 of the paper: the recursion, on texts whose symbols are the names of phrases. */
import { BbwtError } from "../../contract/errors.ts";
import { release } from "../../memory/allocate.ts";
import { type Bits, countBits, createBits, listBits } from "../bits.ts";
import { NAME_LIMIT } from "../kernels/induce-names.ts";
import type { Groups } from "../kernels/phrase-groups.ts";
import type { Cycles } from "../lyndon/cycles.ts";
import { inChunks } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";
import { induceNames, type RowContent } from "./induce-names.ts";
import { classify, type Level } from "./lms.ts";
import { phrasesOf, type SortedGroups, sortPhrases } from "./phrase-sort.ts";
import { refine } from "./refine.ts";
import { type Context, stage } from "./tuning.ts";

/**
 * Fills `order` with the circular suffix array, or the last column, of cycles of the names below `alphabetSize`.
 * There are at most half as many phrases as names, so the next level fits in `order`.
 */
export function sortNames(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  order: Uint32Array,
  context: Context,
  content: RowContent = "positions",
): void {
  if (alphabetSize > NAME_LIMIT) {
    throw new BbwtError(
      "out-of-memory",
      "The input is too large and varied to sort in memory. Split it into parts.",
    );
  }
  const level = classify(cycles);
  const sorted = order.subarray(0, level.phraseCount);
  const scratch = order.subarray(order.length - level.phraseCount);
  sortLms(level, alphabetSize, sorted, scratch, stage(context, 0.03, 0.6));
  induceNames(level, alphabetSize, order, content, stage(context, 0.6, 1).report);
  release(level.lms, level.phraseStarts);
}

/** Fills `order` with a level's phrase numbers, in the order of the rotations that they start. */
export function sortLms(
  level: Level,
  alphabetSize: number,
  order: Uint32Array,
  scratch: Uint32Array,
  context: Context,
): void {
  const { phraseStarts, phraseCount: count } = level;
  if (count === 0) return;
  listBits(level.lms, scratch);
  const groups = sortPhrases(phrasesOf(level, alphabetSize, scratch), order, stage(context, 0, 0.4));
  const distinct = countBits(groups.heads) - 1;
  const mayRefine = distinct >= count * context.tuning.refineFrom;
  const isSorted =
    distinct === count ||
    (mayRefine && refineWithinBudget(groups, phraseStarts, scratch, stage(context, 0.4, 0.6)));
  const nameCount = isSorted ? 0 : assignNames(groups, scratch);
  release(groups.heads);
  if (isSorted) return;
  sortNames(
    { symbols: scratch, starts: phraseStarts },
    nameCount,
    order,
    stage(context, mayRefine ? 0.6 : 0.4, 1),
  );
}

/**
 * Refining that is given up may leave a name for nearly each phrase, and the next level keeps a word
 * for each name. Where those would not fit, the groups go back to those of equal phrases. They are
 * few enough: memory is short only where most phrases are of two bytes, and such phrases have few values.
 */
function refineWithinBudget(
  groups: SortedGroups,
  starts: Bits,
  scratch: Uint32Array,
  context: Context,
): boolean {
  const mostNames = context.tableBytes / 4;
  if (groups.order.length <= mostNames) return refine(groups, starts, scratch, context);
  const unrefined = createBits(groups.order.length);
  unrefined.set(groups.heads);
  const isSorted = refine(groups, starts, scratch, context);
  if (!isSorted && countBits(groups.heads) > mostNames) groups.heads.set(unrefined);
  release(unrefined);
  return isSorted;
}

/** Names each phrase after its group. Returns the number of names. */
function assignNames(groups: Groups, names: Uint32Array): number {
  let last = -1;
  inChunks(groups.order.length, (from, to) => {
    last = kernels.nameGroups(groups, names, from, to, last);
  });
  return last + 1;
}
