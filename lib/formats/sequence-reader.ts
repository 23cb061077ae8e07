import type { Packed } from "../contract/lists.ts";
import { PackedBuilder } from "../memory/packed-builder.ts";
import type { EbwtFile } from "./ebwt-file.ts";
import { Parser, type ParserOptions } from "./parser.ts";
import { Place } from "./place.ts";
import { type Records, trimEnds } from "./records.ts";
import { type About, readFile } from "./sequence-file.ts";

/** Records, ready for the engine. Each array fills a buffer of its own exactly. */
export interface NamedSequences {
  sequences: Packed;
  /** If `named`, one for each sequence, empty if it came from no file. Otherwise there are no entries. */
  names: Packed;
  /** Whether a FASTA or FASTQ file was read. */
  named: boolean;
}

/** Gathers records from files and plain sequences, in order. After an error, drop the reader. */
export class SequenceReader {
  private readonly options: ParserOptions;
  private readonly records: Records = { sequences: new PackedBuilder(), names: new PackedBuilder() };
  private files = 0;
  private named = false;

  constructor(options: ParserOptions) {
    this.options = options;
  }

  /**
   * Adds the records of a FASTA or FASTQ file, plain or gzipped. An eBWT file is returned instead, since
   * only the engine can give its records. `chunks` may reuse one buffer.
   */
  async addFile(chunks: AsyncIterable<Uint8Array>, about: About = {}): Promise<EbwtFile | undefined> {
    const { records } = this;
    this.files++;
    const place = new Place(about.name, this.files);
    const content = await readFile(chunks, place, about.size, {
      open: () => {
        this.named = true;
        records.names.padTo(records.sequences.count);
        return new Parser(records, place, this.options);
      },
      countItems: () => records.sequences.bytes.length + records.sequences.count,
    });
    return typeof content === "string" ? undefined : content;
  }

  /** Adds a copy of these sequences, exactly as they are. */
  addSequences(packed: Packed): void {
    this.records.sequences.append(packed);
  }

  /** Hands over all that was added since the last call. The reader keeps none of it. */
  finish(): NamedSequences {
    const { records, named } = this;
    this.named = false;
    if (named) records.names.padTo(records.sequences.count);
    const names = records.names.take();
    return {
      sequences: records.sequences.take(),
      names: this.options.wholeHeaders ? trimEnds(names) : names,
      named,
    };
  }
}
