import type { Packed } from "../contract/lists.ts";
import { Place } from "./place.ts";
import { PackedBuilder, type Records } from "./records.ts";
import { checkFileSize, openSequenceFile } from "./sequence-file.ts";

/** A collection, ready for the engine. Each array fills a buffer of its own exactly. */
export interface Collection {
  sequences: Packed;
  /** No entries if no file was read. Otherwise one for each sequence, empty if it came from no file. */
  names: Packed;
  /** Whether a file was read without `keepCase`. */
  upperCased: boolean;
}

/** Gathers one collection from files and plain sequences, in order. After an error, drop the reader. */
export class SequenceReader {
  private readonly keepCase: boolean;
  private readonly records: Records = { sequences: new PackedBuilder(), names: new PackedBuilder() };
  private files = 0;

  constructor(options: { keepCase?: boolean }) {
    this.keepCase = options.keepCase ?? false;
  }

  /**
   * Adds the records of a FASTA or FASTQ file, plain or gzipped. A chunk is finished with before
   * the next is asked for, so `chunks` may reuse one buffer. `about.name` is for error messages.
   */
  async addFile(
    chunks: AsyncIterable<Uint8Array>,
    about: { name?: string; size?: number } = {},
  ): Promise<void> {
    this.files++;
    const unnamed = this.files === 1 ? "the input" : `file ${this.files} of the input`;
    const place = new Place(about.name ? JSON.stringify(about.name) : unnamed);
    checkFileSize(about.size ?? 0, place);
    this.records.names.padTo(this.records.sequences.count);

    const file = openSequenceFile(this.records, place, this.keepCase);
    let size = 0;
    for await (const chunk of chunks) {
      size += chunk.length;
      checkFileSize(size, place);
      file.write(chunk);
    }
    file.end();
  }

  /** Adds a copy of these sequences, exactly as they are. */
  addSequences(packed: Packed): void {
    this.records.sequences.append(packed);
  }

  /** Hands over all that was added. The reader keeps none of it. */
  finish(): Collection {
    const { sequences, names } = this.records;
    if (this.files > 0) names.padTo(sequences.count);
    return { sequences: sequences.take(), names: names.take(), upperCased: this.files > 0 && !this.keepCase };
  }
}
