// The public types of indexes.

import type { List, PackedList } from "../../contract/lists.ts";
import type { Bytes, JobOptions, StoredFile } from "../../contract/types.ts";
import type { Disposal } from "../disposal.ts";

/** What to search for. A string means its UTF-8 bytes. An empty pattern is a `RangeError`. */
export type Pattern = string | Uint8Array;

/** The options of `locate` and `locateAll`, beside those that say what matches. */
export interface LocateOptions extends JobOptions {
  /** The most matches to return for a pattern. Which ones is not specified, and only they cost time. */
  limit?: number | undefined;
}

/** What matches in a text. */
export interface TextQuery {
  /** Lets a letter match its other cases: an ASCII letter in bytes, and one of any script in a string. */
  ignoreCase?: boolean | undefined;
}

/** What matches in a collection of sequences. */
export interface SequenceQuery {
  /** With `"both"`, the pattern's reverse complement matches too. `"forward"` if not given. */
  strands?: "forward" | "both" | undefined;
  /** Lets a letter of the pattern also match the bases that it stands for, and U and T match each other. */
  iupac?: boolean | undefined;
  /** How many letters may differ, by substitution. 0 if not given. */
  mismatches?: 0 | 1 | 2 | 3 | undefined;
  /** Lets a letter match either case. That is always so where the letters of a file were made upper case. */
  ignoreCase?: boolean | undefined;
}

/** One place where one of many patterns occurs in a text. */
export interface TextPatternHit {
  /** The pattern's number, from 0. */
  pattern: number;
  /** Where the match starts, from 0. */
  offset: number;
  /** Its length in bytes. It differs from the pattern's where a letter's cases differ in length. */
  length: number;
}

/** One place where a pattern occurs in a collection. */
export interface SequenceHit {
  /** The record's number, from 0. */
  sequence: number;
  /** The record's name, or `""` if it has none. */
  name: string;
  /** The match's leftmost position in the record as it was given, from 0, on either strand. */
  offset: number;
  /** The number of letters that it covers. In a circular record they may run past the end. */
  length: number;
  /** `"-"` if it is the pattern's reverse complement that occurs. */
  strand: "+" | "-";
  /** How many letters differ. */
  mismatches: number;
}

/** One place where one of many patterns occurs in a collection. */
export interface SequencePatternHit extends SequenceHit {
  /** The pattern's number, from 0. */
  pattern: number;
}

/** A self-index of a text. It holds no copy of the text, and answers as a plain scan would. */
export interface TextIndex extends Disposal {
  /** The length of the text, in bytes. */
  readonly length: number;
  /** How often the pattern occurs, overlapping matches included. */
  count(pattern: Pattern, options?: TextQuery & JobOptions): Promise<number>;
  /** `count` for each of many patterns. */
  countAll(patterns: Iterable<Pattern>, options?: TextQuery & JobOptions): Promise<Float64Array<ArrayBuffer>>;
  /** Where the pattern occurs, ascending. */
  locate(pattern: Pattern, options?: TextQuery & LocateOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** Where each of many patterns occurs, ascending by pattern and then by offset. */
  locateAll(patterns: Iterable<Pattern>, options?: TextQuery & LocateOptions): Promise<List<TextPatternHit>>;
  /** The text from `start` to before `end`. A range outside the text is a `RangeError`. */
  extract(start: number, end: number, options?: JobOptions): Promise<Bytes>;
  /** Stores the index under `name`, for `openIndex`. */
  save(name: string, options?: JobOptions): Promise<StoredFile>;
  /** The index as a file, for `openIndex`. It needs no store. */
  toBlob(options?: JobOptions): Promise<Blob>;
  /** Frees its memory. Its pending and later calls reject with `closed`. A saved copy stays. */
  close(): void;
}

/** A self-index of a collection of linear or circular records. No match spans two of them. */
export interface SequenceIndex extends Disposal {
  /** The length of each record. */
  readonly lengths: Uint32Array<ArrayBuffer>;
  /** The name of each record. Empty if no file was read. */
  readonly names: PackedList<string>;
  /** Whether matches may wrap round the end of a record. */
  readonly circular: boolean;
  /** How often the pattern occurs in all records. Only the forward strand is searched, unless `strands` says so. */
  count(pattern: Pattern, options?: SequenceQuery & JobOptions): Promise<number>;
  /** `count` for each of many patterns. */
  countAll(
    patterns: Iterable<Pattern>,
    options?: SequenceQuery & JobOptions,
  ): Promise<Float64Array<ArrayBuffer>>;
  /** Where the pattern occurs, ascending by record, then by offset, then `"+"` before `"-"`. */
  locate(pattern: Pattern, options?: SequenceQuery & LocateOptions): Promise<List<SequenceHit>>;
  /** Where each of many patterns occurs, in order of pattern, and then as in `locate`. */
  locateAll(
    patterns: Iterable<Pattern>,
    options?: SequenceQuery & LocateOptions,
  ): Promise<List<SequencePatternHit>>;
  /** Record number `sequence` from `start` to before `end`. In a circular one, `end` may lie past its end. */
  extract(sequence: number, start: number, end: number, options?: JobOptions): Promise<Bytes>;
  /** Stores the index under `name`, for `openSequenceIndex`. */
  save(name: string, options?: JobOptions): Promise<StoredFile>;
  /** The index as a file, for `openSequenceIndex`. It needs no store. */
  toBlob(options?: JobOptions): Promise<Blob>;
  /** Frees its memory. Its pending and later calls reject with `closed`. A saved copy stays. */
  close(): void;
}
