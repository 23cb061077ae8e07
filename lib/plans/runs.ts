// When a collection is held as runs, and how its build shares the memory.

import { BUFFERS_BYTES } from "./bounds.ts";

/**
 * An index is held as runs if they have this many rows on average. Its file then has less than half the size of a
 * wavelet tree's. Once open, it takes less memory from about twice this on.
 */
export const ROWS_PER_RUN = 64;

/** Below this, either kind of index is small. */
const LEAST_LETTERS = 1 << 20;
/** Each record has a run of its own, and cuts another in two. */
const LEAST_RECORD_LETTERS = 2 * ROWS_PER_RUN;
/** What a `RepeatGauge` says of 48 copies, which are the fewest that can have so few runs. */
const LEAST_REPEATS = 5.5;

/** What is held of a run while an index's file is made. */
export const BYTES_PER_RUN = 24;
const RUNS_SHARE = 1 / 8;

const LEAST_SPACING = 1 << 11;
const MOST_ISA_SAMPLES = 1 << 21;

/** Whether a collection that starts so may turn out to have few runs. */
export function isWorthParsing(repeats: number, letters: number, records: number): boolean {
  return repeats >= LEAST_REPEATS && letters >= Math.max(LEAST_LETTERS, LEAST_RECORD_LETTERS * records);
}

/** How `memoryBytes` is shared between the parse and the runs that come from it. */
export function planRuns(memoryBytes: number): { parseBytes: number; mostRuns: number } {
  return {
    parseBytes: Math.max((1 - RUNS_SHARE) * memoryBytes - 2 * BUFFERS_BYTES, BUFFERS_BYTES),
    mostRuns: (RUNS_SHARE * memoryBytes) / BYTES_PER_RUN,
  };
}

/** The distance between the positions from which decoding can start. */
export function isaSpacingFor(rows: number): number {
  return Math.max(LEAST_SPACING, Math.ceil(rows / MOST_ISA_SAMPLES));
}
