// Queries of an index, and their answers, as they travel. The client has checked them.

import type { Packed } from "./lists.ts";
import type { Composition } from "./nucleotides.ts";

/** What counts as a match. A text index looks only at `ignoreCase`. */
export interface Matching {
  readonly bothStrands: boolean;
  readonly iupac: boolean;
  readonly mismatches: number;
  readonly ignoreCase: boolean;
  /** The part of each pattern that may have no mismatch, as the arguments of `slice`. */
  readonly exact?: readonly [start: number, end: number] | undefined;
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
export const MAX_MISMATCHES = 5;
export const MINUS_STRAND = 8;
/** The most hits, or products, in one list of a sequence index. They take 3 GiB. */
export const MAX_HITS = 2 ** 28;

/** What counts as a match of a part of a read. */
export type ReadMatching = Pick<Matching, "bothStrands" | "ignoreCase">;

export interface MemSettings extends ReadMatching {
  readonly minLength: number;
  readonly maxHits: number;
}

/** Super-maximal exact matches, by query and then by start. Each is one pattern of `hits`. */
export interface Mems {
  readonly queries: Uint32Array<ArrayBuffer>;
  readonly starts: Uint32Array<ArrayBuffer>;
  readonly lengths: Uint32Array<ArrayBuffer>;
  readonly counts: Float64Array<ArrayBuffer>;
  readonly hits: Hits;
}

export type Grouping = "sample" | "record";

/** The numbers of hits that are not 0, by pattern and then by group. */
export interface GroupCounts {
  readonly patterns: Uint32Array<ArrayBuffer>;
  readonly groups: Uint32Array<ArrayBuffer>;
  readonly counts: Float64Array<ArrayBuffer>;
}

/** What pairs of primers amplify. Pair i is the patterns 2i and 2i + 1. */
export interface Products {
  readonly pairs: Uint32Array<ArrayBuffer>;
  readonly sequences: Uint32Array<ArrayBuffer>;
  readonly offsets: Uint32Array<ArrayBuffer>;
  readonly lengths: Uint32Array<ArrayBuffer>;
  /** 1 where the forward primer lies on the minus strand. */
  readonly strands: Uint8Array<ArrayBuffer>;
}

/** A part of a record, or of a text, which is record 0. Past the end of a circular record, it wraps. */
export type Excerpt = [sequence: number, start: number, end: number];

/** What the page knows of an open text index. */
export interface TextIndexFacts {
  fileSize: number;
  length: number;
}

/** The samples of a sequence index. Both are empty if it has none. */
export interface SampleFacts {
  /** No two are equal. */
  readonly names: Packed;
  /** The sample of each record. */
  readonly ofRecord: Uint32Array<ArrayBuffer>;
}

/** What the page knows of an open sequence index. */
export interface SequenceIndexFacts extends Composition {
  fileSize: number;
  lengths: Uint32Array<ArrayBuffer>;
  names: Packed;
  circular: boolean;
  /** The bytes that the records hold. */
  alphabet: number[];
  /** Whether it was built with that option; and whether the letters of some files were made upper case. */
  keepCase: boolean;
  upperCased: boolean;
  samples: SampleFacts;
  runs: number;
}
