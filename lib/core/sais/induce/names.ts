/** Steps 5 and 6 of the paper for a large alphabet, inside the suffix array. */

import { createBits, listBits } from "../../arrays/bits.ts";
import { sizesToStarts, tally, translate } from "../../arrays/counting.ts";
import { inChunks, inChunksBackwards } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type Level, listLms, wrapLmsEntries } from "../classify/lms.ts";

/** What each row ends up with: where its rotation starts, or the name that it ends with. */
export type RowContent = "positions" | "column";

/**
 * Completes `order`, which starts with the level's sorted LMS substring numbers and whose end is free.
 * Every name below `alphabetSize` must occur, so that a bit per row can stand for the buckets' bounds.
 */
export function induceNames(
  level: Level<Uint32Array>,
  alphabetSize: number,
  order: Uint32Array,
  content: RowContent,
  workspace: Workspace,
): void {
  const { symbols: names, starts, lms, lmsCount } = level;
  const { kernels } = workspace;
  const n = names.length;
  const entries = new Int32Array(order.buffer, order.byteOffset, n);
  const bucketPointers = workspace.allocate(Uint32Array, alphabetSize + 1);
  const induction = {
    names,
    length: n,
    starts,
    entries,
    bucketPointers,
    wantsColumn: Number(content === "column"),
  };
  const bounds = createBits(n, workspace);
  tally(names, bucketPointers, workspace);
  sizesToStarts(bucketPointers, workspace);
  kernels.markHeads(bucketPointers, bucketPointers.length, n, bounds);

  const lmsEntries = order.subarray(n - lmsCount);
  listLms(level, lmsEntries, bucketPointers.fill(0), workspace);
  wrapLmsEntries(level, lmsEntries, workspace);
  translate(order.subarray(0, lmsCount), lmsEntries, workspace.stage(0, 0.15));
  entries.fill(0, lmsCount);
  kernels.placeLms(induction, lmsCount, bounds, alphabetSize);

  listBits(bounds, bucketPointers, workspace);
  inChunks(n, (from, to) => kernels.induceNamesL(induction, from, to), workspace.stage(0.15, 0.55).report);
  kernels.placeLengthOneFactors(induction, lms);

  listBits(bounds, bucketPointers, workspace);
  induction.bucketPointers = bucketPointers.subarray(1);
  kernels.flipCycleEnds(names, n, starts);
  try {
    inChunksBackwards(
      n,
      (from, to) => kernels.induceNamesS(induction, from, to),
      workspace.stage(0.55, 1).report,
    );
  } finally {
    kernels.flipCycleEnds(names, n, starts);
  }
  workspace.release(bounds, bucketPointers);
}
