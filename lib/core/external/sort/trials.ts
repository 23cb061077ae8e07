/**
 * Longer blocks need fewer merges, and most content takes the sorter half of the memory that the worst does.
 * So a long factor is cut into blocks that may not fit. One that does not is cut again, and so are all later ones.
 */
import { rising } from "../../../contract/report.ts";
import { sourceOf } from "../../../memory/files.ts";
import type { BlockTrial } from "../../../plans/blocks.ts";
import { OverBudget, withinHeap } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type Columns, mergeCost, mergeStretches } from "../merge/merge.ts";
import { lengthOf, type Stretch } from "../merge/schedule.ts";
import { inHeap, SORT_COST, stagesOf } from "../stages.ts";
import { sortBlock } from "./sort-block.ts";

export class TrialSorter {
  private readonly columns: Columns;
  /** Those that have not failed yet. */
  private readonly trials: BlockTrial[];

  constructor(columns: Columns) {
    this.columns = columns;
    this.trials = [...columns.plan.trials];
  }

  /** Writes the column of `block` to the result. */
  async sort(block: Stretch, outer: Workspace): Promise<void> {
    const { trials } = this;
    const { plan } = this.columns;
    if (lengthOf(block) <= plan.blockSize) return this.sortWhole(block, outer);
    const workspace = outer.with({ report: rising(outer.report) });
    for (; lengthOf(block) <= trials[0]?.blockSize; trials.shift()) {
      const budget = withinHeap(workspace.budget, plan.memoryBytes, trials[0].tableBytes);
      try {
        return await inHeap(workspace.with({ budget }), 0, (scope) => this.sortWhole(block, scope));
      } catch (error) {
        if (!(error instanceof OverBudget)) throw error;
      }
    }
    return this.sortInTwo(block, (trials[0] ?? plan).blockSize, workspace);
  }

  private async sortWhole(block: Stretch, workspace: Workspace): Promise<void> {
    const { reader, result, rows } = this.columns;
    rows.set(block.start.at, await sortBlock(block, reader, sourceOf(result), result, workspace));
  }

  private async sortInTwo({ start, end }: Stretch, firstSize: number, workspace: Workspace): Promise<void> {
    const factor = start.factor ?? end.factor ?? { start: start.at, end: end.at };
    const middle = { at: start.at + firstSize, factor };
    const merge = { start, middle, end };
    const nextStage = stagesOf(SORT_COST * lengthOf(merge) + mergeCost(merge), workspace);
    await this.sort({ start, end: middle }, nextStage(SORT_COST * firstSize));
    await this.sort({ start: middle, end }, nextStage(SORT_COST * (end.at - middle.at)));
    await inHeap(nextStage(mergeCost(merge)), 0, (scope) => mergeStretches(merge, this.columns, scope));
  }
}
