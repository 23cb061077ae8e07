/** Steps 5 and 6 of the paper for a large alphabet, inside the suffix array. */

import { portion, type Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { createBits, listBits } from "../bits.ts";
import { inChunks, inChunksBackwards, sizesToStarts, tally, translate } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";
import { type Level, listSeeds } from "./lms.ts";

/** What each row ends up with: where its rotation starts, or the name that it ends with. */
export type RowContent = "positions" | "column";

/**
 * Completes `order`, which starts with the level's sorted phrase numbers and whose end is free.
 * Every name below `alphabetSize` must occur, so that a bit per row can stand for the buckets' bounds.
 */
export function induceNames(
  level: Level<Uint32Array>,
  alphabetSize: number,
  order: Uint32Array,
  content: RowContent,
  report: Report,
): void {
  const { symbols: names, starts, lms, phraseCount } = level;
  const n = names.length;
  const entries = new Int32Array(order.buffer, order.byteOffset, n);
  const fronts = allocate(Uint32Array, alphabetSize + 1);
  const induction = { names, length: n, starts, entries, fronts, wantsColumn: Number(content === "column") };
  const bounds = createBits(n);
  tally(names, fronts);
  sizesToStarts(fronts);
  kernels.markHeads(fronts, fronts.length, n, bounds);

  const seeds = order.subarray(n - phraseCount);
  listSeeds(level, seeds, fronts.fill(0));
  translate(order.subarray(0, phraseCount), seeds, portion(report, 0, 0.15));
  entries.fill(0, phraseCount);
  kernels.placeSeeds(induction, phraseCount, bounds, alphabetSize);

  listBits(bounds, fronts);
  inChunks(n, (from, to) => kernels.induceNamesL(induction, from, to), portion(report, 0.15, 0.55));
  kernels.placeSingles(induction, lms);

  listBits(bounds, fronts);
  induction.fronts = fronts.subarray(1);
  kernels.flipCycleEnds(names, n, starts);
  inChunksBackwards(n, (from, to) => kernels.induceNamesS(induction, from, to), portion(report, 0.55, 1));
  kernels.flipCycleEnds(names, n, starts);
  release(bounds, fronts);
}
