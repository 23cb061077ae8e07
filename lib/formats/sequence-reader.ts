import type { Packed } from "../contract/lists.ts";
import type { Ebwt } from "../contract/results.ts";
import { release } from "../memory/allocate.ts";
import { PackedBuilder } from "../memory/packed-builder.ts";
import type { EbwtCounts, EbwtFile } from "./ebwt-file.ts";
import { Parser, type ParserOptions } from "./parser.ts";
import { Place } from "./place.ts";
import type { Records } from "./records.ts";
import { type About, readFile } from "./sequence-file.ts";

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

export interface ReaderOptions extends ParserOptions {
  /** Hears what an eBWT file holds before that is read, and throws to refuse it. */
  readonly admitEbwt?: (counts: EbwtCounts) => void;
}

/** Gathers one collection from files and plain sequences, in order. After an error, drop the reader. */
export class SequenceReader {
  /** Between two chunks, their bytes may be drained. */
  readonly records: Records = { sequences: new PackedBuilder(), names: new PackedBuilder() };
  private readonly options: ReaderOptions;
  private readonly stored: StoredRecords[] = [];
  private storedCount = 0;
  private files = 0;
  private named = false;

  constructor(options: ReaderOptions) {
    this.options = options;
  }

  /** Adds the records of a FASTA, FASTQ or eBWT file, plain or gzipped. `chunks` may reuse one buffer. */
  async addFile(chunks: AsyncIterable<Uint8Array>, about: About = {}): Promise<void> {
    const { records, options } = this;
    const place = new Place(about.name, ++this.files);
    const content = await readFile(chunks, place, about.size, {
      admitEbwt: options.admitEbwt,
      text: {
        open: () => {
          this.startNames();
          return new Parser(records, place, options);
        },
        countItems: () => records.sequences.bytes.length + records.sequences.count,
      },
    });
    if (typeof content !== "string") this.addStored(content);
  }

  /** Adds a copy of these sequences, exactly as they are. */
  addSequences(packed: Packed): void {
    this.records.sequences.append(packed);
  }

  /** Hands over all that was added, but for bytes that were drained. The reader keeps none of it. */
  finish(): Reading {
    const { records, named } = this;
    if (named) this.startNames();
    return {
      sequences: records.sequences.take(),
      stored: this.stored.splice(0),
      names: records.names.take(),
      named,
    };
  }

  private addStored({ names, named, ...ebwt }: EbwtFile): void {
    if (named) this.startNames();
    this.records.names.append(names);
    release(names.bytes, names.ends);
    this.stored.push({ ...ebwt, at: this.records.sequences.count });
    this.storedCount += ebwt.rows.length;
  }

  /** Gives an empty name to each record so far that has none. */
  private startNames(): void {
    this.named = true;
    this.records.names.padTo(this.records.sequences.count + this.storedCount);
  }
}
