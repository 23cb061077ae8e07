import type { Packed } from "../../../contract/lists.ts";
import { type Matching, MINUS_STRAND, type Queries } from "../../../contract/queries.ts";
import { startOf } from "../../arrays/symbols.ts";
import { COMPLEMENTED } from "./letters.ts";

/**
 * A *root* is a pattern on one strand. The search names it by its pattern and its tag, and names a letter by the
 * number of letters that are `left` to match, that one included.
 */
export class Roots {
  readonly count: number;
  private readonly patterns: Packed;
  private readonly strands: number;
  private readonly exact: Matching["exact"];

  constructor({ patterns, matching }: Queries) {
    this.patterns = patterns;
    this.strands = matching.bothStrands ? 2 : 1;
    this.exact = matching.exact;
    this.count = patterns.ends.length * this.strands;
  }

  patternOf(root: number): number {
    return Math.floor(root / this.strands);
  }

  /** With no mismatches yet. */
  tagOf(root: number): number {
    return (root % this.strands) * MINUS_STRAND;
  }

  lengthOf(pattern: number): number {
    return this.patterns.ends[pattern] - startOf(this.patterns.ends, pattern);
  }

  /** As `Letters` numbers it. To read the reverse complement backwards is to read the pattern forwards. */
  letterOf(pattern: number, tag: number, left: number): number {
    const { bytes, ends } = this.patterns;
    return tag & MINUS_STRAND
      ? COMPLEMENTED + bytes[ends[pattern] - left]
      : bytes[startOf(ends, pattern) + left - 1];
  }

  /** Whether the letter lies in the pattern's exact part. */
  isExact(pattern: number, tag: number, left: number): boolean {
    if (!this.exact) return false;
    const [start, end] = this.exact;
    const length = this.lengthOf(pattern);
    const at = tag & MINUS_STRAND ? length - left : left - 1;
    return at >= (start < 0 ? length + start : start) && at < (end < 0 ? length + end : end);
  }
}
