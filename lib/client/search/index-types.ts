// The public types of indexes.

import type { List, PackedList } from "../../contract/lists.ts";
import type { Bytes, JobOptions, SequenceOptions, Sequences, StoredFile } from "../../contract/types.ts";
import type { Disposal } from "../disposal.ts";

/** What to search for. A string means its UTF-8 bytes. An empty pattern is a `RangeError`. */
export type Pattern = string | Uint8Array;

/** The `RangeError` of a pattern that cannot be searched for. Its message shows the pattern. */
export interface PatternError extends RangeError {
  /** The number of the pattern, or of the pair of primers, from 0. */
  readonly patternIndex: number;
  /** The option that the message's last sentence is about, if any. */
  readonly option?: string | undefined;
}

/** A record: its number from 0, its name, or its name within a sample. A name that several share is a `RangeError`. */
export type RecordKey = number | string | { readonly sample?: string | undefined; readonly name: string };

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

/** What matches a part of a read. Its letters are taken as they are, and among nucleotides N matches nothing. */
export interface ReadQuery {
  /** With `"both"`, the reverse complement matches too. That is the default for nucleotides, and `"forward"` for other records. */
  strands?: "forward" | "both" | undefined;
  /**
   * Lets a letter match either case: the default for nucleotides, unless they were indexed with `keepCase`.
   * It is always so where the letters of a file were made upper case.
   */
  ignoreCase?: boolean | undefined;
}

/** What matches a pattern in a collection of sequences. */
export interface SequenceQuery extends ReadQuery {
  /** Lets a code in the pattern match each base and code that it covers. It is the default for nucleotides. */
  iupac?: boolean | undefined;
  /** How many letters may differ, by substitution. 0 if not given. */
  mismatches?: 0 | 1 | 2 | 3 | 4 | 5 | undefined;
  /** The part of the pattern that may have no mismatch, counted as by `slice`: `[-3]` is its last three letters. */
  exact?: readonly [start: number, end?: number | undefined] | undefined;
}

/** The options of `mems`. Reads from a file keep their case if the index was built with `keepCase`. */
export interface MemOptions extends ReadQuery, SequenceOptions {
  /** The fewest letters in a match. 19 if not given. */
  minLength?: number | undefined;
  /** The most hits to give for a match, or `Infinity`. 20 if not given. */
  maxHits?: number | undefined;
}

/** The options of `amplicons`. `mismatches` and `exact` are for each primer, and `strands` is for the products. */
export interface AmpliconOptions extends SequenceQuery, JobOptions {
  /** The most letters in a product, with its primers. 5,000 if not given. */
  maxLength?: number | undefined;
}

/** The options of a sequence index's `extract`. */
export interface ExtractOptions extends JobOptions {
  /** With `"-"`, the reverse complement of that part. `start` and `end` count as a hit's `offset` does, on either strand. */
  strand?: "+" | "-" | undefined;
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
  /** The name of the record's sample, or `""` if the index has none. */
  sample: string;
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

/** A super-maximal exact match: a part of a read that occurs in a record, and lies within no longer such part. */
export interface Mem {
  /** The read's number, from 0. */
  query: number;
  /** The read's name, or `""` if it has none. */
  queryName: string;
  /** Where the part starts in the read, from 0. */
  start: number;
  /** The position after its last letter. */
  end: number;
  /** How often it occurs, whatever `maxHits` is. */
  count: number;
  /** Up to `maxHits` of its places, in the order of `locate`. */
  hits: SequenceHit[];
}

/** How often one pattern occurs in one sample or record. */
export interface GroupCount {
  /** The pattern's number, from 0. */
  pattern: number;
  /** The number of the sample or record, from 0. */
  group: number;
  /** Its name, or `""` if it has none. */
  name: string;
  /** The number of hits, which is never 0. */
  count: number;
}

/** What a pair of primers amplifies, from the first letter of one to that of the other. */
export interface Amplicon extends Omit<SequenceHit, "strand" | "mismatches"> {
  /** The pair's number, from 0. */
  pair: number;
  /** The strand of the forward primer. */
  strand: "+" | "-";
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
  /** For each byte of `query`, the length of the longest match that starts there. */
  matchingStatistics(query: string | Uint8Array, options?: JobOptions): Promise<Uint32Array<ArrayBuffer>>;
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
  /** Whether A, C, G, T, U and N make up nine tenths of the letters, gaps aside. That sets the defaults of queries. */
  readonly nucleotides: boolean;
  /** The names of the samples, each once. Empty if there are none. */
  readonly samples: PackedList<string>;
  /** The number of runs of one symbol in the last column. */
  readonly runs: number;
  /** The name of a record's sample, or `""` if there are none. */
  sampleOf(sequence: RecordKey): string;
  /** How often the pattern occurs in all records. */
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
  /** `count` for each pattern in each sample or record that has a hit, in that order. An index without samples is one. */
  countBy(
    patterns: Iterable<Pattern>,
    grouping: "sample" | "record",
    options?: SequenceQuery & JobOptions,
  ): Promise<List<GroupCount>>;
  /** The products of pairs of primers, both written 5′ to 3′, ascending by pair, record, offset, strand and length. */
  amplicons(
    pairs: Iterable<readonly [forward: Pattern, reverse: Pattern] | readonly Pattern[]>,
    options?: AmpliconOptions,
  ): Promise<List<Amplicon>>;
  /** The super-maximal exact matches of reads, genes or contigs, ascending by read and then by start. */
  mems(reads: Sequences, options?: MemOptions): Promise<List<Mem>>;
  /** For each letter of `query`, the length of the longest match that starts there. */
  matchingStatistics(
    query: string | Uint8Array,
    options?: ReadQuery & JobOptions,
  ): Promise<Uint32Array<ArrayBuffer>>;
  /** The letters of one of the pattern's hits, on its strand: in upper case, but for the mismatches. Give the query's options. */
  matchedLetters(
    pattern: Pattern,
    hit: Pick<SequenceHit, "sequence" | "offset" | "strand">,
    options?: SequenceQuery & JobOptions,
  ): Promise<string>;
  /** A record from `start` to before `end`; all of it by default. In a circular one, `end` may lie past its end. */
  extract(sequence: RecordKey, start?: number, end?: number, options?: ExtractOptions): Promise<Bytes>;
  /** Stores the index under `name`, for `openSequenceIndex`. */
  save(name: string, options?: JobOptions): Promise<StoredFile>;
  /** The index as a file, for `openSequenceIndex`. It needs no store. */
  toBlob(options?: JobOptions): Promise<Blob>;
  /** Frees its memory. Its pending and later calls reject with `closed`. A saved copy stays. */
  close(): void;
}
