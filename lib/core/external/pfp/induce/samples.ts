import { allocate } from "../../../../memory/allocate.ts";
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
  // The samples are cut into as many equal cells as there are records, so that a search has a few to choose from.
  const cellSize = LAPS * Math.ceil(parse.letters / ends.length);
  const firstRecords = allocate(Uint32Array, ends.length + 1).fill(ends.length - 1);
  for (let cell = 0, record = 0; record < ends.length; record++) {
    while (cell * cellSize < LAPS * ends[record]) firstRecords[cell++] = record;
  }
  return (sample, isLast) => {
    const cell = Math.floor(sample / cellSize);
    let record = firstRecords[cell];
    for (let last = firstRecords[cell + 1]; record < last; ) {
      const middle = (record + last) >>> 1;
      if (LAPS * ends[middle] > sample) last = middle;
      else record = middle + 1;
    }
    const start = parse.startOf(record);
    const period = periods[record];
    const laps = sample - LAPS * start + origins[record] + period - 1;
    return (isLast ? ends[record] - period : start) + (laps - period * Math.floor(laps / period));
  };
}
