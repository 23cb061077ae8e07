/**
 * The BBWT of a text of any length in a fixed memory. docs/blocks.md has the method and its terms.
 *
 *     bbwtInBlocks
 *     ├ 1  schedule           finds the Lyndon factors, and cuts the text into blocks     schedule.ts
 *     ├ 2  sortBlock          the column of each block, by the sorter for whole cycles    sort-block.ts
 *     └ 3  mergeStretches     one column from two neighbours, until one is left           merge.ts
 *       ├ 3a  buildTable      rank over the earlier column                                rank-table.ts
 *       ├ 3b  Ranker          ranks the later text in it, and counts the gaps             chains.ts
 *       └ 3c  mergeByGaps     interleaves the two columns                                 interleave.ts
 *
 * Where a cut lies inside a factor, steps 2 and 3b compare the text with one rotation (compare.ts).
 * Every column lies in the result at the positions of its own stretch, so there is no scratch file.
 */
import type { ByteFile, ByteSource } from "../../contract/io.ts";
import type { BlockPlan } from "../../costs/blocks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { type Columns, mergeCost, mergeStretches } from "./merge.ts";
import { Reader } from "./reader.ts";
import { lengthOf, schedule } from "./schedule.ts";
import { sortBlock } from "./sort-block.ts";
import { inHeap, SORT_COST, stagesOf } from "./stages.ts";

/** The share of the time that goes into finding the factors. */
const SCHEDULED = 0.015;

/**
 * Fills `result`, which has the size of `text`, with its BBWT. Returns a map that holds the row of each
 * `requested` position. Those are few, ascend, and lie in factors that are longer than a block.
 */
export function bbwtInBlocks(
  text: ByteSource,
  result: ByteFile,
  plan: BlockPlan,
  outer: Workspace,
  requested: number[] = [],
): Promise<Map<number, number>> {
  return inHeap(outer, text.size < outer.tuning.wasmFrom ? 0 : plan.memoryBytes, async (workspace) => {
    const reader = new Reader(text, plan, workspace);
    const { alphabet, blocks, merges } = await schedule(
      reader,
      plan,
      requested,
      workspace.stage(0, SCHEDULED),
    );
    const columns: Columns = { reader, alphabet, result, requested, rows: new Map() };

    const total = merges.reduce((sum, merge) => sum + mergeCost(merge), SORT_COST * text.size);
    const nextStage = stagesOf(total, workspace.stage(SCHEDULED, 1));
    for (const block of blocks) {
      const stage = nextStage(SORT_COST * lengthOf(block));
      columns.rows.set(block.start.at, await sortBlock(block, reader, result, stage));
    }
    for (const merge of merges) {
      await inHeap(nextStage(mergeCost(merge)), 0, (scope) => mergeStretches(merge, columns, scope));
    }
    workspace.report(1, "merging");
    return columns.rows;
  });
}
