// What the view needs of either kind of index.

import type { JobOptions, List, SequenceHit, SequenceIndex, TextIndex } from "bbwt";
import type { Encoding } from "../text/encodings.ts";

/** The bytes shown on each side of a hit. It is even, for UTF-16. */
export const CONTEXT = 56;

export interface TextSettings {
  ignoreCase: boolean;
  encoding: Encoding;
}

export interface SequenceSettings {
  bothStrands: boolean;
  iupac: boolean;
  mismatches: 0 | 1 | 2 | 3;
}

export type Settings = TextSettings & SequenceSettings;

/** A hit in its context, which is UTF-8. */
export interface Hit {
  /** The record that holds it, in a collection. */
  record?: string;
  offset: number;
  /** Where both are searched. */
  strand?: SequenceHit["strand"];
  /** What else there is to know, such as its mismatches. */
  remarks: string[];
  before: Uint8Array;
  match: Uint8Array;
  after: Uint8Array;
}

/** Hits in ascending order. Each one's context is fetched when it is asked for. */
export interface Hits {
  length: number;
  /** How many were located but proved false. The count includes them. */
  rejected: number;
  /** In a collection, the hits as the SDK gives them. */
  places?: List<SequenceHit>;
  read(index: number): Promise<Hit>;
}

interface Searching {
  summary: string;
  /** The settings that suit its content, where the usual ones may not. */
  defaults: Partial<Settings>;
  countAll(patterns: string[], settings: Settings, options: JobOptions): Promise<ArrayLike<number>>;
  find(pattern: string, settings: Settings, options: JobOptions & { limit: number }): Promise<Hits>;
}

export interface SearchableText extends Searching {
  kind: "text";
  index: TextIndex;
}

export interface SearchableSequences extends Searching {
  kind: "sequences";
  index: SequenceIndex;
  /** Whether it is DNA or RNA. */
  hasBases: boolean;
}

export type Searchable = SearchableText | SearchableSequences;

/** Cuts `bytes` round a match of `length` that starts at `start`. */
export function split(
  bytes: Uint8Array,
  start: number,
  length: number,
): Pick<Hit, "before" | "match" | "after"> {
  const end = start + length;
  return { before: bytes.subarray(0, start), match: bytes.subarray(start, end), after: bytes.subarray(end) };
}
