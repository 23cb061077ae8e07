import { firstAbove } from "../../../arrays/search.ts";
import type { Parse } from "../parse/parse.ts";

/** More than the steps down from the top, which are two for each level. */
const LAPS = 128;

/**
 * A *sample* says where a row's rotation starts. Each record has `LAPS` times its length in samples, and its cycle at
 * the top lies in the last lap. A step down moves a sample back by a lap at most, so it subtracts and never wraps.
 */
export function sampleAtTop(parse: Parse, record: number): number {
  return LAPS * parse.ends.items[record] - parse.lengthOf(record);
}

/**
 * Turns a sample into the position of the letter before its rotation. Equal rotations of a record are never in different
 * runs, so the first row of a run is in the first copy of its record's root, and the last row in the last.
 */
export function letterPositions(
  parse: Parse,
  periods: Float64Array,
): (sample: number, isLast: boolean) => number {
  const ends = parse.ends.used;
  const origins = parse.origins.items;
  return (sample, isLast) => {
    const record = firstAbove(ends, sample / LAPS);
    const start = parse.startOf(record);
    const period = periods[record];
    const laps = sample - LAPS * start + origins[record] + period - 1;
    return (isLast ? ends[record] - period : start) + (laps - period * Math.floor(laps / period));
  };
}
