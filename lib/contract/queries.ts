// Queries of an index, and their answers, as they travel. The client has checked them.

import type { Packed } from "./lists.ts";

/** What counts as a match. A text index looks only at `ignoreCase`. */
export interface Matching {
  readonly bothStrands: boolean;
  readonly iupac: boolean;
  readonly mismatches: number;
  readonly ignoreCase: boolean;
}

/** Patterns that are searched for together. An empty one has no hits. */
export interface Queries {
  readonly patterns: Packed;
  /** For each pattern, 1 if it was a string, whose letters may take several bytes. */
  readonly isString: Uint8Array;
  /** For each pattern, the most hits that are wanted, or `NO_LIMIT`. */
  readonly limits: Uint32Array;
  readonly matching: Matching;
  /** Gives up on each pattern that would keep the others waiting. Its count is then NaN, and it has no hits. */
  readonly quickOnly: boolean;
}

/** The hits of all patterns, in order of pattern, then of record, offset and tag. */
export interface Hits {
  /** How many hits each pattern has. */
  readonly counts: Float64Array<ArrayBuffer>;
  readonly offsets: Uint32Array<ArrayBuffer>;
  /** The record of each hit. Absent for a text. */
  readonly sequences?: Uint32Array<ArrayBuffer> | undefined;
  /**
   * In a sequence, a hit's mismatches, plus `MINUS_STRAND` if it lies there. In a text, its length.
   * Absent if the matching lets hits differ in none of those.
   */
  readonly tags?: Uint32Array<ArrayBuffer> | undefined;
}

export const NO_LIMIT = 2 ** 32 - 1;
export const MAX_MISMATCHES = 3;
export const MINUS_STRAND = 4;

/** A part of a record, or of a text, which is record 0. Past the end of a circular record, it wraps. */
export type Excerpt = [sequence: number, start: number, end: number];

/** What the page knows of an open text index. */
export interface TextIndexFacts {
  fileSize: number;
  length: number;
}

/** What the page knows of an open sequence index. */
export interface SequenceIndexFacts {
  fileSize: number;
  lengths: Uint32Array<ArrayBuffer>;
  names: Packed;
  circular: boolean;
  /** The bytes that the records hold. */
  alphabet: number[];
}
