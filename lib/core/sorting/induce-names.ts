/** Steps 5 and 6 of the paper for a large alphabet, inside the suffix array. */
import { allocate, release } from "../../contract/memory.ts";
import { portion, type Report } from "../../contract/report.ts";
import { inChunks, inChunksBackwards, sizesToStarts, tally } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";
import type { Level } from "./lms.ts";

/** What each row ends up with: where its rotation starts, or the name that it ends with. */
export type RowContent = "positions" | "column";

/** Completes `order`, which starts with the sorted seeds. Spoils `seedCounts`. */
export function induceNames(
  { symbols: names, starts, lms, phraseCount }: Level<Uint32Array>,
  order: Uint32Array,
  seedCounts: Uint32Array,
  content: RowContent,
  report: Report,
): void {
  const n = names.length;
  const entries = new Int32Array(order.buffer, order.byteOffset, n);
  const bounds = allocate(Uint32Array, seedCounts.length + 1);
  tally(names, bounds);
  sizesToStarts(bounds);
  entries.fill(0, phraseCount);
  kernels.placeSeeds(entries, phraseCount, bounds, seedCounts, seedCounts.length);

  const induction = {
    names,
    length: n,
    starts,
    entries,
    fronts: seedCounts,
    wantsColumn: Number(content === "column"),
  };
  induction.fronts.set(bounds.subarray(0, -1));
  inChunks(n, (from, to) => kernels.induceNamesL(induction, from, to), portion(report, 0, 0.5));
  kernels.placeSingles(induction, lms);

  induction.fronts = bounds.subarray(1);
  kernels.flipCycleEnds(names, n, starts);
  inChunksBackwards(n, (from, to) => kernels.induceNamesS(induction, from, to), portion(report, 0.5, 1));
  kernels.flipCycleEnds(names, n, starts);
  release(bounds);
}
