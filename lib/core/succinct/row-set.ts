import type { Section } from "../search/index-file.ts";

/** The number of buckets of 256 rows that hold the rows 0 to `rows`, both included. */
export const bucketCount = (rows: number): number => (rows >>> 8) + 1;

/** A set of rows with rank and select. No operation's cost depends on the number of members. */
export abstract class RowSet {
  /** The number of members. */
  readonly size: number;
  /** `before[b]` members lie before bucket b. One more entry closes the last bucket. */
  readonly before: Uint32Array<ArrayBuffer>;

  constructor(before: Uint32Array<ArrayBuffer>) {
    this.before = before;
    this.size = before[before.length - 1];
  }

  /** The number of members below `row`. */
  abstract rank(row: number): number;

  /** The rank of `row` if it is a member, else −1. */
  abstract indexOf(row: number): number;

  /** The member of rank `index`, which is below `size`. */
  select(index: number): number {
    let low = 0;
    let high = this.before.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.before[middle] <= index) low = middle;
      else high = middle;
    }
    return low * 256 + this.selectInBucket(low, index);
  }

  /** The next higher member if `row` is a member and not the highest, else `row` itself. */
  advance(row: number): number {
    const next = this.indexOf(row) + 1;
    if (next === 0 || next === this.size) return row;
    const bucket = row >>> 8;
    return next < this.before[bucket + 1]
      ? bucket * 256 + this.selectInBucket(bucket, next)
      : this.select(next);
  }

  /** The low 8 bits of the member of rank `index`, which lies in `bucket`. */
  protected abstract selectInBucket(bucket: number, index: number): number;

  abstract sections(): Section[];
}
