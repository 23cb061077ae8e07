/** Steps 5 and 6 of the paper on runs: time follows the runs of the columns, not their lengths. */

import type { Workspace } from "../../runtime/workspace.ts";
import type { Runs } from "./runs.kernel.ts";

/** Each pass tells its progress this often. */
const STEPS = 64;

export function allocateRuns(count: number, workspace: Workspace): Runs {
  return {
    symbols: workspace.allocate(Uint32Array, count),
    lengths: workspace.allocate(Uint32Array, count),
    count,
  };
}

export function releaseRuns({ symbols, lengths }: Runs, workspace: Workspace): void {
  workspace.release(symbols, lengths);
}

/**
 * A level's last column, from its dictionary, its number of factors of length 1 by symbol, and the last
 * column of its names, which is freed. Gives up if it needs `maxRuns`.
 */
export function induceRuns(
  source: Uint32Array,
  closings: Uint32Array,
  lengthOneCounts: Uint32Array,
  lmsRuns: Runs,
  maxRuns: number,
  workspace: Workspace,
): Runs | undefined {
  const alphabetSize = lengthOneCounts.length;
  const byNode = (): Uint32Array => workspace.allocate(Uint32Array, lmsRuns.count + 1);
  const bySymbol = (): Uint32Array => workspace.allocate(Uint32Array, alphabetSize);
  const lists = {
    positions: byNode(),
    sizes: byNode(),
    links: byNode(),
    firsts: bySymbol(),
    lasts: bySymbol(),
    turns: bySymbol(),
    lowStarts: bySymbol(),
  };
  const last = allocateRuns(maxRuns, workspace);
  const induction = {
    ...lists,
    source,
    closings,
    lengthOneCounts,
    lmsRuns,
    lmsRunsRead: 0,
    last,
    low: 0,
    high: maxRuns,
  };

  const boundary = (step: number): number => Math.floor((alphabetSize * step) / STEPS);
  for (let step = 0; step < STEPS; step++) {
    workspace.kernels.induceRunsL(induction, boundary(step), boundary(step + 1));
    workspace.report("inducing", step, 2 * STEPS);
  }
  for (let step = STEPS; step > 0; step--) {
    workspace.kernels.induceRunsS(induction, boundary(step - 1), boundary(step));
    workspace.report("inducing", 2 * STEPS - step, 2 * STEPS);
  }
  workspace.release(...Object.values(lists));
  releaseRuns(lmsRuns, workspace);

  const { low, high } = induction;
  const runs = low < high ? allocateRuns(maxRuns - high, workspace) : undefined;
  runs?.symbols.set(last.symbols.subarray(high));
  runs?.lengths.set(last.lengths.subarray(high));
  releaseRuns(last, workspace);
  return runs;
}
