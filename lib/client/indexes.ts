import { classOf, wrongType } from "../contract/arguments.ts";
import { LazyList, type List, type PackedList, StringList } from "../contract/lists.ts";
import type { SequenceIndexFacts, TextIndexFacts } from "../contract/protocol.ts";
import { checkLimit, checkPattern, checkRange, checkRecord, type Hits } from "../contract/queries.ts";
import type { Bytes, JobOptions, StoredFile } from "../contract/types.ts";
import type { IndexHandle } from "./index-handle.ts";
import { copyOfBytes, copyOfNumbers, viewOf } from "./sources.ts";

/** What to search for. A string means its UTF-8 bytes. An empty pattern is a `RangeError`. */
export type Pattern = string | Uint8Array;

/** The options of `locate`. */
export interface LocateOptions extends JobOptions {
  /** The most matches to return. Which ones is not specified, and only they cost time. */
  limit?: number | undefined;
}

/** A self-index of a text. It holds no copy of the text, and answers as a plain scan would. */
export interface TextIndex {
  /** The length of the text, in bytes. */
  readonly length: number;
  /** How often the pattern occurs, overlapping matches included. */
  count(pattern: Pattern, options?: JobOptions): Promise<number>;
  /** Where the pattern occurs, ascending. */
  locate(pattern: Pattern, options?: LocateOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** The text from `start` to before `end`. A range outside the text is a `RangeError`. */
  extract(start: number, end: number, options?: JobOptions): Promise<Bytes>;
  /** Stores the index under `name`, for `openIndex`. */
  save(name: string, options?: JobOptions): Promise<StoredFile>;
  /** Frees its memory. Its pending and later calls reject with `closed`. A saved copy stays. */
  close(): void;
}

/** One place where a pattern occurs in a collection. */
export interface SequenceHit {
  /** The record's number, from 0. */
  sequence: number;
  /** The record's name, or `""` if it has none. */
  name: string;
  /** Where the match starts in the record, from 0. */
  offset: number;
}

/** A self-index of a collection of linear or circular records. No match spans two of them. */
export interface SequenceIndex {
  /** The length of each record. */
  readonly lengths: Uint32Array<ArrayBuffer>;
  /** The name of each record. Empty if no file was read. */
  readonly names: PackedList<string>;
  /** Whether matches may wrap round the end of a record. */
  readonly circular: boolean;
  /** How often the pattern occurs in all records. Where letters were made upper case, the pattern's are too. */
  count(pattern: Pattern, options?: JobOptions): Promise<number>;
  /** Where the pattern occurs, ascending by record and then by offset. */
  locate(pattern: Pattern, options?: LocateOptions): Promise<List<SequenceHit>>;
  /** Record number `sequence` from `start` to before `end`. It does not wrap round a circular record. */
  extract(sequence: number, start: number, end: number, options?: JobOptions): Promise<Bytes>;
  /** Stores the index under `name`, for `openSequenceIndex`. */
  save(name: string, options?: JobOptions): Promise<StoredFile>;
  /** Frees its memory. Its pending and later calls reject with `closed`. A saved copy stays. */
  close(): void;
}

export function createTextIndex(handle: IndexHandle, { length }: TextIndexFacts): TextIndex {
  return {
    length,
    count: (pattern, options) => handle.query("count", options, () => [bytesOf(pattern)]),
    locate: (pattern, options) =>
      handle.query("locateInText", options, () => [bytesOf(pattern), limitOf(options)]),
    extract: (start, end, options) =>
      handle.query("extractText", options, () => {
        checkRange(start, end, length);
        return [start, end];
      }),
    save: (name, options) => handle.save(name, "index", options),
    close: () => handle.close(),
  };
}

export function createSequenceIndex(handle: IndexHandle, facts: SequenceIndexFacts): SequenceIndex {
  const names = new StringList(facts.names);
  // The caller may sort or transfer the array that it is given.
  const lengths = copyOfNumbers(facts.lengths, "lengths");
  return {
    lengths: facts.lengths,
    names,
    circular: facts.circular,
    count: (pattern, options) => handle.query("count", options, () => [bytesOf(pattern)]),
    locate: (pattern, options) =>
      handle
        .query("locateInSequences", options, () => [bytesOf(pattern), limitOf(options)])
        .then((hits) => new HitList(hits, names)),
    extract: (sequence, start, end, options) =>
      handle.query("extractSequence", options, () => {
        checkRecord(sequence, lengths.length);
        checkRange(start, end, lengths[sequence]);
        return [sequence, start, end];
      }),
    save: (name, options) => handle.save(name, "sequence-index", options),
    close: () => handle.close(),
  };
}

/** A copy of the pattern, which the worker may have. */
function bytesOf(pattern: Pattern): Bytes {
  const isText = typeof pattern === "string";
  if (!isText && classOf(pattern) !== "Uint8Array")
    throw wrongType("pattern", "a string or a Uint8Array", pattern);
  const bytes = isText ? new TextEncoder().encode(pattern) : copyOfBytes(viewOf(pattern, "pattern"));
  checkPattern(bytes);
  return bytes;
}

function limitOf(options: LocateOptions | undefined): number {
  const { limit = Number.POSITIVE_INFINITY } = options ?? {};
  checkLimit(limit);
  return limit;
}

class HitList extends LazyList<SequenceHit> {
  readonly #hits: Hits;
  readonly #names: List<string>;

  constructor(hits: Hits, names: List<string>) {
    super(hits.offsets.length);
    this.#hits = hits;
    this.#names = names;
  }

  protected item(index: number): SequenceHit {
    const sequence = this.#hits.sequences[index];
    return { sequence, name: this.#names.at(sequence) ?? "", offset: this.#hits.offsets[index] };
  }
}
