import { allocate } from "../../memory/allocate.ts";
import { firstAbove } from "../arrays/search.ts";
import type { Section } from "./sections.ts";

/** The number of buckets of 256 rows that hold the rows 0 to `rows`, both included. */
export const bucketCount = (rows: number): number => (rows >>> 8) + 1;

/** A set of rows with rank and select. Rank takes constant time, and select a binary search. */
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

  /**
   * Lists in `found`, ascending, each i below `count` for which `rows[i]` is a member, and returns how
   * many there are. The cache misses overlap. `found` needs `count` entries, and all may be overwritten.
   */
  abstract findMembers(rows: Uint32Array, count: number, found: Uint32Array): number;

  /** The member of rank `index`, which is below `size`. */
  select(index: number): number {
    const bucket = firstAbove(this.before, index) - 1;
    return bucket * 256 + this.selectInBucket(bucket, index);
  }

  /** All members, ascending. */
  list(): Uint32Array<ArrayBuffer> {
    const { before } = this;
    const rows = allocate(Uint32Array, this.size);
    for (let bucket = 0, index = 0; index < rows.length; bucket++) {
      for (; index < before[bucket + 1]; index++)
        rows[index] = bucket * 256 + this.selectInBucket(bucket, index);
    }
    return rows;
  }

  /** The next higher member after the member `row`. The highest one stays. */
  successor(row: number): number {
    const next = this.rank(row) + 1;
    if (next === this.size) return row;
    const bucket = row >>> 8;
    return next < this.before[bucket + 1]
      ? bucket * 256 + this.selectInBucket(bucket, next)
      : this.select(next);
  }

  /** Whether `before` fits the members, given that it ascends from 0. Linear. */
  abstract isConsistent(): boolean;

  /** The low 8 bits of the member of rank `index`, which lies in `bucket`. */
  protected abstract selectInBucket(bucket: number, index: number): number;

  abstract sections(): Section[];
}
