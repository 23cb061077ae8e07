/**
 * A way round the recursion where groups of equal LMS substrings are small. The substrings are visited from
 * last to first, and the group of each is split by the groups of its members' successors. A substring
 * whose successor is alone in its group ends up alone too, so one pass settles repeats of any
 * length. A budget keeps it linear; past that, the recursion takes over the groups as they stand.
 */
import type { Bits } from "../../arrays/bits.ts";
import { KeySorter } from "../../arrays/key-sort.ts";
import { inChunks, inChunksBackwards } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { SortedGroups } from "../name/substring-sort.ts";
import type { Refiner } from "./refine.kernel.ts";

/** Tries to bring `groups.order` into the order of the rotations. `scratch` has an entry per substring. */
export function refine(
  groups: SortedGroups,
  starts: Bits,
  scratch: Uint32Array,
  workspace: Workspace,
): boolean {
  const count = groups.order.length;
  // A group costs the square of its size at worst, so one past this would soon use up the budget.
  const capacity = Math.min(groups.sizeLimit, workspace.tuning.bufferFloor);
  const buffers = new KeySorter(capacity, workspace);
  const ranks = new Int32Array(scratch.buffer, scratch.byteOffset, count);
  const budget = Math.min(2 ** 31 - 1, Math.floor(count * workspace.tuning.refineBudget));
  const refiner = { groups, starts, ranks, buffers, capacity, budget, splits: 0, leftOpen: 0 };
  inChunks(
    count,
    (from, to) => workspace.kernels.assignRanks(refiner, from, to),
    workspace.stage(0, 0.25).report,
  );
  const isDone = splitUntilSettled(refiner, workspace.stage(0.25, 1));
  buffers.release();
  return isDone;
}

/** A cycle's last substring is visited before its successor, so a cycle may need another pass. */
function splitUntilSettled(refiner: Refiner, workspace: Workspace): boolean {
  const { report } = workspace;
  const count = refiner.ranks.length;
  for (let isFirst = true; ; isFirst = false) {
    refiner.splits = 0;
    refiner.leftOpen = 0;
    inChunksBackwards(
      count,
      (from, to) => workspace.kernels.splitBySuccessors(refiner, from, to),
      isFirst ? report : undefined,
    );
    if (refiner.budget < 0) return false;
    if (refiner.leftOpen === 0) return true;
    if (refiner.splits === 0) break;
    refiner.budget -= count >>> 4;
  }
  workspace.kernels.orderTies(refiner, count);
  return true;
}
