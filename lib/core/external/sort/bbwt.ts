/**
 * The BBWT of a text of any length in a fixed memory. docs/internals/blocks.md has the method and its terms.
 *
 *     bbwtInBlocks
 *     ├    bbwtByParsing      all of it, if the text is repetitive enough                 ../repeats
 *     ├ 1  schedule           finds the Lyndon factors, and cuts the text into blocks     schedule.ts
 *     ├ 2  TrialSorter        cuts a block again if it does not fit after all             trials.ts
 *     │ └ sortBlock           the column of a block, by the sorter for whole cycles       sort-block.ts
 *     └ 3  mergeStretches     one column from two neighbours, until one is left           merge.ts
 *       ├ 3a  buildTable      rank over the earlier column                                rank-table.ts
 *       ├ 3b  Ranker          ranks the later text in it, and counts the gaps             chains.ts
 *       │   Crowd           does so in the order of the table, if that is large         crowd.ts
 *       └ 3c  mergeByGaps     interleaves the two columns                                 interleave.ts
 *
 * Where a cut lies inside a factor, steps 2 and 3b compare the text with one rotation (compare.ts).
 * The result starts as a copy of the text, and each column takes the place of its own stretch, so there is
 * no scratch file.
 */
import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import { rising } from "../../../contract/report.ts";
import { release } from "../../../memory/allocate.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type Columns, mergeCost, mergeStretches } from "../merge/merge.ts";
import { lengthOf, type Stretch, schedule } from "../merge/schedule.ts";
import { bbwtByParsing } from "../pfp/bbwt.ts";
import { inHeap, SORT_COST, stagesOf } from "../stages.ts";
import { Reader } from "../text/reader.ts";
import type { SortedBlock } from "./sort-block.ts";
import { TrialSorter } from "./trials.ts";

/** The share of the time at which the text is copied, and at which its blocks are known. */
const COPIED = 0.035;
const SCHEDULED = 0.05;
/** The share of the rest that a parse may take before it is given up. */
const PARSED = 0.1;

/** With a helper, sorting adds about this share of its time. */
const HELPED_SHARE = 0.25;

export interface BlockOptions {
  /** Positions whose rows are wanted. They are few, ascend, and lie in factors that are longer than a block. */
  requested?: number[];
  /** Runs `sortApart` on another thread, which works while this one waits for the text. The plan must have no trials. */
  helper?: ((block: Stretch) => Promise<SortedBlock>) | undefined;
}

/** Fills `result`, which has the size of `text`, with its BBWT. Returns a map that holds the row of each requested position. */
export function bbwtInBlocks(
  text: ByteSource,
  result: ByteFile,
  plan: BlockPlan,
  outer: Workspace,
  { requested = [], helper }: BlockOptions = {},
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
      const columns: Columns = { reader, plan, result, requested, rows: new Map() };

      const sortCost = SORT_COST * (helper ? HELPED_SHARE : 1);
      const total = merges.reduce((sum, merge) => sum + mergeCost(merge), sortCost * text.size);
      const nextStage = stagesOf(total, workspace.stage(SCHEDULED, 1));
      const queue = new BlockQueue(blocks, columns, (block) => nextStage(sortCost * lengthOf(block)));
      if (helper) queue.shareWith(helper);
      try {
        for (const merge of merges) {
          await queue.sortUpTo(merge.end.at);
          await inHeap(nextStage(mergeCost(merge)), 0, (scope) => mergeStretches(merge, columns, scope));
        }
        await queue.sortUpTo(text.size);
      } finally {
        await queue.stop();
      }
      workspace.report(1, "merging");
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
    report(at / text.size, "factorizing");
  }
}

/** The blocks that wait to be sorted. A helper takes one after another, and this thread those that a merge needs now. */
class BlockQueue {
  private readonly waiting: Stretch[];
  private readonly columns: Columns;
  private readonly sorter: TrialSorter;
  private readonly stageFor: (block: Stretch) => Workspace;
  /** The block that the helper took last. */
  private helped: { block: Stretch; done: Promise<void> } | undefined;

  constructor(blocks: Stretch[], columns: Columns, stageFor: (block: Stretch) => Workspace) {
    this.waiting = [...blocks];
    this.columns = columns;
    this.sorter = new TrialSorter(columns);
    this.stageFor = stageFor;
  }

  shareWith(helper: (block: Stretch) => Promise<SortedBlock>): void {
    const block = this.waiting.shift();
    if (!block) return;
    const done = helper(block).then(({ column, firstRow }) => {
      this.columns.result.write(column, block.start.at);
      this.columns.rows.set(block.start.at, firstRow);
      release(column);
      this.stageFor(block);
      this.shareWith(helper);
    });
    // A failure is thrown when the block is needed.
    done.catch(() => {});
    this.helped = { block, done };
  }

  /** Resolves when the columns of all blocks before `position` are in the result. */
  async sortUpTo(position: number): Promise<void> {
    while (this.waiting[0]?.start.at < position) {
      const [block] = this.waiting.splice(0, 1);
      await this.sorter.sort(block, this.stageFor(block));
    }
    if (this.helped && this.helped.block.start.at < position) await this.helped.done;
  }

  /** After this, nothing more is written to the result. */
  async stop(): Promise<void> {
    this.waiting.length = 0;
    await this.helped?.done.catch(() => {});
  }
}
