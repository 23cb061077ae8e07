// A query may hold a longer run, or tandem repeat, than any record does. Then a long match ends at each of its
// positions, and probing them all would take quadratic time. But ends that lie a period apart have the same match.

import type { Probe } from "./probes.ts";
import type { RowRange } from "./text-search.ts";

/** A shorter match is cheap to probe again. Its period is sought by this many letters at its end. */
const LEAST_LENGTH = 64;
const COMPARED_LETTERS = 16;

/** A stretch of one strand of a query that has a period, and the longest matches that end at each phase of that. */
export class TandemRepeat {
  private readonly known = new Map<number, { length: number; rows: RowRange[] }>();

  private constructor(
    readonly start: number,
    private readonly end: number,
    private readonly period: number,
  ) {}

  /** The repeat that holds a probe's whole match and the letter before it, if that match has two periods. */
  static around(probe: Probe, bytes: Uint8Array, queryLength: number): TandemRepeat | undefined {
    const { origin, direction, start, end } = probe;
    if (end - start < LEAST_LENGTH) return undefined;
    const repeats = (position: number, period: number): boolean =>
      bytes[origin + direction * position] === bytes[origin + direction * (position - period)];
    for (let period = 1; 2 * period <= end - start; period++) {
      let first = end;
      while (first > period && repeats(first - 1, period)) first--;
      if (end - first < COMPARED_LETTERS) continue;
      // Only the first period that seems right is tried, so that this takes linear time.
      if (first - period >= start) return undefined;
      let last = end;
      while (last < queryLength && repeats(last, period)) last++;
      return new TandemRepeat(first - period, last, period);
    }
    return undefined;
  }

  holds(start: number, end: number): boolean {
    return start >= this.start && end <= this.end;
  }

  /** Takes in a probe that has gone as far as it can, or to the start of the repeat. */
  note(probe: Probe): void {
    const { start, end } = probe;
    if (this.holds(start - 1, end))
      this.known.set(end % this.period, { length: end - start, rows: probe.rows() });
  }

  /** The longest match that would end at `end` if the repeat had no start. */
  matchAt(end: number): { length: number; rows: RowRange[] } | undefined {
    return this.known.get(end % this.period);
  }
}
