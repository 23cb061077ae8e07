/** Steps 5 and 6 of the paper on runs: time follows the runs of the columns, not their lengths. */

import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import type { Runs } from "../kernels/induce-runs.ts";
import { kernels } from "../wasm/dispatch.ts";

/** Each pass tells its progress this often. */
const STEPS = 64;

export function allocateRuns(count: number): Runs {
  return { symbols: allocate(Uint32Array, count), lengths: allocate(Uint32Array, count), count };
}

export function releaseRuns({ symbols, lengths }: Runs): void {
  release(symbols, lengths);
}

/**
 * A level's last column, from its dictionary, its number of singles of each symbol, and the last
 * column of its names, which is freed. Gives up if it needs `maxRuns`.
 */
export function induceRuns(
  source: Uint32Array,
  closings: Uint32Array,
  singles: Uint32Array,
  seeds: Runs,
  maxRuns: number,
  report: Report,
): Runs | undefined {
  const alphabetSize = singles.length;
  const byNode = (): Uint32Array => allocate(Uint32Array, seeds.count + 1);
  const bySymbol = (): Uint32Array => allocate(Uint32Array, alphabetSize);
  const lists = {
    positions: byNode(),
    sizes: byNode(),
    links: byNode(),
    firsts: bySymbol(),
    lasts: bySymbol(),
    turns: bySymbol(),
    lowStarts: bySymbol(),
  };
  const last = allocateRuns(maxRuns);
  const induction = { ...lists, source, closings, singles, seeds, seedsRead: 0, last, low: 0, high: maxRuns };

  const boundary = (step: number): number => Math.floor((alphabetSize * step) / STEPS);
  for (let step = 0; step < STEPS; step++) {
    kernels.induceRunsL(induction, boundary(step), boundary(step + 1));
    report(step / STEPS / 2, "inducing");
  }
  for (let step = STEPS; step > 0; step--) {
    kernels.induceRunsS(induction, boundary(step - 1), boundary(step));
    report(1 - step / STEPS / 2, "inducing");
  }
  release(...Object.values(lists));
  releaseRuns(seeds);

  const { low, high } = induction;
  const runs = low < high ? allocateRuns(maxRuns - high) : undefined;
  runs?.symbols.set(last.symbols.subarray(high));
  runs?.lengths.set(last.lengths.subarray(high));
  releaseRuns(last);
  return runs;
}
