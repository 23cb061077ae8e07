// A helper that sorts a text's blocks while the job's own worker merges them.

import type { Stretch } from "../../lib/core/external/merge/schedule.ts";
import { type SortedBlock, sortApart } from "../../lib/core/external/sort/sort-block.ts";
import { Reader } from "../../lib/core/external/text/reader.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import type { BlockPlan } from "../../lib/plans/blocks.ts";
import type { TaskContext } from "../helpers/tasks.ts";
import type { Job } from "../job.ts";
import { blobSource } from "../sources/files.ts";

export function blockHelper(job: Job, text: Blob, plan: BlockPlan): (block: Stretch) => Promise<SortedBlock> {
  const [helper] = job.helpers(1);
  return (block) => helper.run("sortBlockApart", [text, block, plan]);
}

/** One heap serves all of a job's blocks. Only the pages that a block needs become resident. */
const noHeapYet = (): { open?: { workspace: Workspace; reader: Reader } } => ({});

export function sortBlockApart(
  context: TaskContext,
  text: Blob,
  block: Stretch,
  plan: BlockPlan,
): Promise<SortedBlock> {
  const state = context.state(noHeapYet);
  if (!state.open) {
    const workspace = context.workspace.stage(0, 0).openHeap(plan.memoryBytes);
    state.open = { workspace, reader: new Reader(blobSource(text), plan, workspace) };
  }
  return sortApart(block, state.open.reader, state.open.workspace);
}
