// What the view needs of either kind of index.

import type { JobOptions, List, SequenceHit, SequenceIndex, SequenceQuery, TextIndex } from "bbwt";
import type { Encoding } from "../text/encodings.ts";

/** The bytes shown on each side of a hit. It is even, for UTF-16. */
export const CONTEXT = 56;

export interface TextSettings {
  ignoreCase: boolean;
  encoding: Encoding;
}

export type Grouping = "none" | "sample" | "record";

export interface SequenceSettings {
  /** These two are the index's own unless the user has chosen. */
  bothStrands?: boolean;
  iupac?: boolean;
  mismatches: NonNullable<SequenceQuery["mismatches"]>;
  /** Joined to each pattern, and allowed no mismatch. */
  pam: string;
  pamSide: "before" | "after";
  grouping: Grouping;
  /** Of a product. */
  maxLength: number;
  /** Of a gene's or a read's match. */
  minLength: number;
}

export type Settings = TextSettings & SequenceSettings;

export interface NamedPattern {
  name: string;
  text: string;
  /** In its list, from 1. */
  line?: number;
}

/** A hit or a product in a collection. */
export type Place = Omit<SequenceHit, "mismatches">;

/** A hit in its context, which is UTF-8. */
export interface Hit {
  /** In a collection. */
  place?: Place;
  offset: number;
  /** Where both are searched. */
  strand?: SequenceHit["strand"];
  /** What else there is to know, such as its mismatches. */
  remarks: string[];
  before: Uint8Array;
  match: Uint8Array;
  /** If it has mismatches: its letters, with those in lower case. */
  marked?: string;
  after: Uint8Array;
}

/** Hits in ascending order. Each one's context is fetched when it is asked for. */
export interface Hits {
  length: number;
  /** How many were located but proved false. The count includes them. */
  rejected: number;
  /** In a collection, the hits as the SDK gives them. */
  places?: Pick<List<Place>, "length" | "at">;
  read(index: number): Promise<Hit>;
}

interface Searching {
  summary: string;
  /** The settings that suit its content, where the usual ones may not. */
  defaults: Partial<Settings>;
  countAll(patterns: NamedPattern[], settings: Settings, options: JobOptions): Promise<ArrayLike<number>>;
  find(pattern: NamedPattern, settings: Settings, options: JobOptions & { limit: number }): Promise<Hits>;
}

export interface SearchableText extends Searching {
  kind: "text";
  index: TextIndex;
}

export interface SearchableSequences extends Searching {
  kind: "sequences";
  index: SequenceIndex;
}

export type Searchable = SearchableText | SearchableSequences;

/** What an answer depends on, beside its patterns. */
export interface Search<S = Searchable> {
  searchable: S;
  settings: Settings;
}

export type SequenceSearch = Search<SearchableSequences>;
