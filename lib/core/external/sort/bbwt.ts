/**
 * The BBWT of a text of any length in a fixed memory. docs/internals/blocks.md has the method and its terms.
 *
 *     bbwtInBlocks
 *     ├    bbwtByParsing      all of it, if the text is repetitive enough                 ../pfp
 *     ├ 1  schedule           finds the Lyndon factors, and cuts the text into blocks     schedule.ts
 *     ├ 2  sortBlock          the column of a block, by the sorter for whole cycles       sort-block.ts
 *     └ 3  mergeStretches     one column from two neighbours, until one is left           merge.ts
 *       ├ 3a  buildTable      rank over the earlier column                                rank-table.ts
 *       ├ 3b  Ranker          ranks the later text in it, and counts the gaps             chains.ts
 *       └ 3c  mergeByGaps     interleaves the two columns                                 interleave.ts
 *
 * Where a cut lies inside a factor, steps 2 and 3b compare the text with one rotation (compare.ts).
 * The result starts as a copy of the text, and each column takes the place of its own stretch, so there is
 * no scratch file.
 */
import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import { rising } from "../../../contract/report.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { SortHelper } from "../../sais/ranges/tasks.ts";
import { type Columns, mergeCost, mergeStretches } from "../merge/merge.ts";
import { lengthOf, schedule } from "../merge/schedule.ts";
import { bbwtByParsing } from "../pfp/bbwt.ts";
import { inHeap, SORT_COST, stagesOf } from "../stages.ts";
import { Reader } from "../text/reader.ts";
import { sortBlock } from "./sort-block.ts";

/** The share of the time at which the text is copied, and at which its blocks are known. */
const COPIED = 0.035;
const SCHEDULED = 0.05;
/** The share of the rest that a parse may take before it is given up. */
const PARSED = 0.1;

export interface BlockOptions {
  /** Positions whose rows are wanted. They are few, ascend, and lie in factors that are longer than a block. */
  requested?: number[];
  /** Other workers, which each sort a range of each block's rows. */
  helpers?: SortHelper[];
}

/** Fills `result`, which has the size of `text`, with its BBWT. Returns a map that holds the row of each requested position. */
export function bbwtInBlocks(
  text: ByteSource,
  result: ByteFile,
  plan: BlockPlan,
  outer: Workspace,
  { requested = [], helpers = [] }: BlockOptions = {},
): Promise<Map<number, number>> {
  return inHeap(
    outer.with({ report: rising(outer.report) }),
    text.size < outer.tuning.wasmFrom ? 0 : plan.memoryBytes,
    async (workspace) => {
      const reader = new Reader(text, plan, workspace);
      await copyText(reader, result, workspace.stage(0, COPIED));
      if (requested.length === 0 && (await bbwtByParsing(result, plan, PARSED, workspace.stage(COPIED, 1)))) {
        return new Map();
      }
      const { blocks, merges } = await inHeap(workspace.stage(COPIED, SCHEDULED), 0, (scope) =>
        schedule(result, plan, requested, scope),
      );
      const columns: Columns = { reader, plan, result, requested, rows: new Map(), counts: new Map() };

      const total = merges.reduce((sum, merge) => sum + mergeCost(merge), SORT_COST * text.size);
      const nextStage = stagesOf(total, workspace.stage(SCHEDULED, 1));
      for (const block of blocks) {
        const { firstRow, counts } = await inHeap(nextStage(SORT_COST * lengthOf(block)), 0, (scope) =>
          sortBlock(block, reader, result, helpers, scope),
        );
        columns.rows.set(block.start.at, firstRow);
        columns.counts.set(block.start.at, counts);
      }
      for (const merge of merges) {
        await inHeap(nextStage(mergeCost(merge)), 0, (scope) => mergeStretches(merge, columns, scope));
      }
      workspace.report("merging", 1, 1);
      return columns.rows;
    },
  );
}

/** A file is read many times as fast as a blob. */
async function copyText(
  { text, buffer, spanSize }: Reader,
  into: ByteFile,
  { report }: Workspace,
): Promise<void> {
  for (let at = 0; at < text.size; at += spanSize) {
    const span = buffer.subarray(0, Math.min(spanSize, text.size - at));
    await text.read(span, at);
    into.write(span, at);
    report("factorizing", at, text.size);
  }
}
