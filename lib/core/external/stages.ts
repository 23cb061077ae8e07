/** How the steps of a transform in blocks share its progress and its heap. */
import type { Workspace } from "../runtime/workspace.ts";

// Typical nanoseconds, of which only the ratios matter: for a byte that is sorted, for a row of a table
// that is built and interleaved, and for a position that is ranked.
export const SORT_COST = 45;
export const BUILD_COST = 3;
export const INTERLEAVE_COST = 5;
export const STEP_COST = 45;

/** Gives out one stage of the progress after another, by costs that add up to `total`. */
export function stagesOf(total: number, workspace: Workspace): (cost: number) => Workspace {
  let done = 0;
  return (cost) => {
    done += cost;
    return workspace.stage((done - cost) / (total || 1), done / (total || 1));
  };
}

/** `Workspace.withHeap` for work that waits. */
export async function inHeap<R>(
  outer: Workspace,
  bytes: number,
  work: (workspace: Workspace) => Promise<R>,
): Promise<R> {
  const workspace = outer.openHeap(bytes);
  try {
    return await work(workspace);
  } finally {
    workspace.closeHeap();
  }
}
