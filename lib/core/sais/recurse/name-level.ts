/** Step 4 of the paper: the recursion, on texts whose symbols are the names of LMS substrings. */
import { BbwtError } from "../../../contract/errors.ts";
import { type Bits, countBits, createBits, listBits } from "../../arrays/bits.ts";
import { isBytes } from "../../arrays/symbols.ts";
import type { Cycles } from "../../lyndon/cycles.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { classify, type Level } from "../classify/lms.ts";
import { NAME_LIMIT } from "../induce/names.kernel.ts";
import { induceNames, type RowContent } from "../induce/names.ts";
import type { Groups } from "../name/substring-sort.kernel.ts";
import { type SortedGroups, sortSubstrings, substringsOf } from "../name/substring-sort.ts";
import { refine } from "./refine.ts";

/** The share of the time for sorting LMS positions that is gone after refining. */
const REFINED = 0.9;

/**
 * Fills `order` with the circular suffix array, or the last column, of cycles of the names below `alphabetSize`.
 * There are at most half as many substrings as names, so the next level fits in `order`.
 */
export function sortNames(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  order: Uint32Array,
  workspace: Workspace,
  content: RowContent = "positions",
): void {
  if (alphabetSize > NAME_LIMIT) {
    throw new BbwtError(
      "out-of-memory",
      "The input is too large and varied to sort in memory. Split it into parts.",
    );
  }
  const level = classify(cycles, workspace);
  const sorted = order.subarray(0, level.lmsCount);
  const scratch = order.subarray(order.length - level.lmsCount);
  sortLms(level, alphabetSize, sorted, scratch, workspace.stage(0.03, 0.6));
  induceNames(level, alphabetSize, order, content, workspace.stage(0.6, 1));
  workspace.release(level.lms, level.nameStarts);
}

/** Fills `order` with a level's substring numbers, in the order of the rotations that they start. */
export function sortLms(
  level: Level,
  alphabetSize: number,
  order: Uint32Array,
  scratch: Uint32Array,
  workspace: Workspace,
): void {
  const { nameStarts, lmsCount: count } = level;
  if (count === 0) return;
  listBits(level.lms, scratch, workspace);
  // Below the bytes, refining usually ends the recursion, so less is left to do.
  const grouped = isBytes(level.symbols) ? 0.45 : 0.75;
  const groups = sortSubstrings(
    substringsOf(level, alphabetSize, scratch),
    order,
    workspace.stage(0, grouped),
  );
  const distinct = countBits(groups.heads, workspace) - 1;
  const mayRefine = distinct >= count * workspace.tuning.refineFrom;
  const isSorted =
    distinct === count ||
    (mayRefine && refineWithinBudget(groups, nameStarts, scratch, workspace.stage(grouped, REFINED)));
  const nameCount = isSorted ? 0 : assignNames(groups, scratch, workspace);
  workspace.release(groups.heads);
  if (isSorted) return;
  sortNames(
    { symbols: scratch, starts: nameStarts },
    nameCount,
    order,
    workspace.stage(mayRefine ? REFINED : grouped, 1),
  );
}

/**
 * Refining that is given up may leave a name for nearly each substring, and the next level keeps a word
 * for each name. Where those would not fit, the groups go back to those of equal substrings. They are
 * few enough: memory is short only where most substrings are of two bytes, and such substrings have few values.
 */
function refineWithinBudget(
  groups: SortedGroups,
  starts: Bits,
  scratch: Uint32Array,
  workspace: Workspace,
): boolean {
  const mostNames = workspace.budget.tableBytes / 4;
  if (groups.order.length <= mostNames) return refine(groups, starts, scratch, workspace);
  const unrefined = createBits(groups.order.length, workspace);
  unrefined.set(groups.heads);
  const isSorted = refine(groups, starts, scratch, workspace);
  if (!isSorted && countBits(groups.heads, workspace) > mostNames) groups.heads.set(unrefined);
  workspace.release(unrefined);
  return isSorted;
}

/** Names each substring after its group. Returns the number of names. */
function assignNames(groups: Groups, names: Uint32Array, workspace: Workspace): number {
  let last = -1;
  inChunks(groups.order.length, (from, to) => {
    last = workspace.kernels.nameGroups(groups, names, from, to, last);
  });
  return last + 1;
}
