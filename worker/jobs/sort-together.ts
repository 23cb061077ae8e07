// The other workers of a forward transform, which each sort a range of its rows.

import { helperBytes } from "../../lib/core/runtime/sort-budget.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { isRepetitive } from "../../lib/core/sais/ranges/choice.ts";
import {
  helperHeapBytes,
  runSortTask,
  type SortHelper,
  type Unwritten,
} from "../../lib/core/sais/ranges/tasks.ts";
import type { Job } from "../job.ts";

/**
 * The helpers of a sort on `workers`. They start now, which would slow the reading of a file, but not Duval's algorithm after it. To sort many
 * blocks of up to `blockSize`, each keeps one heap, since a large one that is closed waits for the collector.
 */
export function sortHelpers(job: Job, workers: number, blockSize = 0): SortHelper[] {
  return job
    .helpers(workers - 1)
    .map((helper) => ((name, task) => helper.run(helpToSort, [name, task, blockSize])) as SortHelper);
}

/** A repetitive text is sorted by one worker, which the start of others would only slow. */
export function helpersFor(job: Job, text: Uint8Array, workers: number): SortHelper[] {
  return sortHelpers(job, workers > 1 && isRepetitive(text, job.workspace) ? 1 : workers);
}

/** The heap stays open until the last task of a sort, so that each reuses the pages of the one before. */
const noHeapYet = (): Unwritten & { heap?: Workspace } => ({});

export function helpToSort(
  job: Job,
  name: Parameters<SortHelper>[0],
  task: { length: number },
  blockSize: number,
): unknown {
  const state = job.state(noHeapYet);
  const workspace = job.workspace.stage(0, 0);
  state.heap ??= workspace.openHeap(helperHeapBytes(Math.max(task.length, blockSize), workspace));
  job.hold(helperBytes(task.length));
  try {
    return runSortTask(name, task, state.heap, state);
  } finally {
    if (name !== "parse" && name !== "names" && blockSize === 0) {
      state.heap.closeHeap();
      state.heap = undefined;
    }
  }
}
