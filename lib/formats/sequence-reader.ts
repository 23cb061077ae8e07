import { checkLength } from "../contract/limits.ts";
import type { Packed } from "../contract/lists.ts";
import type { Ebwt } from "../contract/results.ts";
import type { Bytes } from "../contract/types.ts";
import { release } from "../memory/allocate.ts";
import { PackedBuilder } from "../memory/packed-builder.ts";
import type { EbwtCounts, EbwtFile } from "./ebwt-file.ts";
import type { Records } from "./grammar.ts";
import { Parser, type ParserOptions } from "./parser.ts";
import { Place } from "./place.ts";
import { type About, type Chunks, openStages, readFile } from "./sequence-file.ts";
import type { Sink } from "./sink.ts";

/** The records of an eBWT file. They come after the first `at` sequences that were read as letters. */
export interface StoredRecords extends Ebwt {
  at: number;
}

/** All that was read. Each array fills a buffer of its own exactly. */
export interface Reading {
  /** The records of FASTA and FASTQ, and the plain sequences. */
  sequences: Packed;
  /** Those of eBWT files, which only the engine can turn into letters. */
  stored: StoredRecords[];
  /** If `named`, one for each record of both kinds, in order, and empty where it has none. Otherwise there are no entries. */
  names: Packed;
  /** Whether a FASTA or FASTQ file was read, now or to make one of the eBWT files. */
  named: boolean;
}

/** A sequence index that was given as a file of sequences. */
export interface IndexFile {
  bytes: Bytes;
  place: Place;
}

export interface ReaderOptions extends ParserOptions {
  /** Hears what an eBWT file holds before that is read, and throws to refuse it. */
  readonly admitEbwt?: (counts: EbwtCounts) => void;
  /** The same for the bytes of an index file. Without this, an index file is refused. */
  readonly admitIndex?: (bytes: number) => void;
}

/** Gathers one collection from files and plain sequences, in order. After an error, drop the reader. */
export class SequenceReader {
  /** Between two chunks, their bytes may be drained. */
  readonly records: Records = { sequences: new PackedBuilder(), names: new PackedBuilder() };
  readonly stored: StoredRecords[] = [];
  private storedCount = 0;
  private files = 0;
  private named = false;

  /** The `options` may be changed between two files. */
  constructor(public options: ReaderOptions) {}

  /** The number of records so far. */
  get count(): number {
    return this.records.sequences.count + this.storedCount;
  }

  /**
   * Adds the records of a FASTA, FASTQ or eBWT file, plain or gzipped. `chunks` may reuse one buffer. An index file
   * is returned instead, for the caller to add its names and then its sequences.
   */
  async addFile(chunks: Chunks, about: About = {}): Promise<IndexFile | undefined> {
    const place = new Place(about.name, ++this.files);
    const content = await readFile(chunks, place, this.openFile(place, about.size));
    if (typeof content === "string") return undefined;
    if ("indexFile" in content) return { bytes: content.indexFile, place };
    this.addStored(content);
    return undefined;
  }

  /** The stages that add the records of FASTA or FASTQ, as its bytes are written to them. */
  openFile(place: Place, size?: number): Sink {
    const { records, options } = this;
    const open = (): Sink => {
      this.startNames();
      return new Parser(records, place, options);
    };
    const countItems = (): number => records.sequences.bytes.length + records.sequences.count;
    return openStages(place, size, { ...options, text: { open, countItems } });
  }

  /** Adds a copy of the names of the records that come next. */
  addNames(names: Packed): void {
    this.startNames();
    checkLength(this.records.names.bytes.length + names.bytes.length);
    this.records.names.append(names);
  }

  /** Counts records that the caller keeps elsewhere. Their names, if any, have been added. */
  passOver(records: number): void {
    this.storedCount += records;
  }

  /** Takes back the eBWT file that was added last, for the caller to add its sequences. Its names stay. */
  takeStored(): StoredRecords | undefined {
    const file = this.stored.pop();
    this.storedCount -= file?.rows.length ?? 0;
    return file;
  }

  /** Adds a copy of these sequences, exactly as they are. Bytes past the last end start the next one. */
  addSequences(packed: Packed): void {
    this.records.sequences.append(packed);
  }

  /** Hands over all that was added, but for bytes that were drained. The reader keeps none of it. */
  finish(): Reading {
    const { records, named, stored } = this;
    if (named) this.startNames();
    return {
      sequences: records.sequences.take(),
      stored: stored.splice(0),
      names: records.names.take(),
      named,
    };
  }

  private addStored({ names, named, ...ebwt }: EbwtFile): void {
    if (named) this.addNames(names);
    release(names.bytes, names.ends);
    this.stored.push({ ...ebwt, at: this.records.sequences.count });
    this.storedCount += ebwt.rows.length;
  }

  /** Gives an empty name to each record so far that has none. */
  private startNames(): void {
    this.named = true;
    this.records.names.padTo(this.count);
  }
}
