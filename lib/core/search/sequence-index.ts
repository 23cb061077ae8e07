import type { Packed } from "../../contract/lists.ts";
import { checkLimit, checkPattern, checkRange, checkRecord, type Hits } from "../../contract/queries.ts";
import { portion, type Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { type Ownership, Workspace } from "../runtime/workspace.ts";
import { ebwt } from "../transforms/ebwt.ts";
import { countRows, FmIndex, type RowRange } from "./fm-index.ts";
import { damaged, IndexFileReader, type Section } from "./index-file.ts";
import { exponentsOf, recordAt, terminate } from "./records.ts";
import { sampleRecords } from "./sample-records.ts";
import { SavableIndex } from "./savable-index.ts";
import type { Steps } from "./steps.ts";

/** The records to index. */
export interface Collection {
  readonly sequences: Packed;
  /** A name for each record, or none at all. */
  readonly names: Packed;
  /** Whether letters were made upper case, so that those of patterns must be too. */
  readonly upperCased: boolean;
}

interface Parts {
  readonly index: FmIndex;
  /** The symbol after each record, or NO_TERMINATOR if they are circular. */
  readonly terminator: number;
  readonly upperCased: boolean;
  /** Where each record ends, after its terminator if it has one. */
  readonly ends: Uint32Array<ArrayBuffer>;
  /** The row of each record's own rotation. */
  readonly rows: Uint32Array<ArrayBuffer>;
  readonly names: Packed;
}

const NO_TERMINATOR = 2 ** 32 - 1;

/** A self-index on the eBWT of a collection of linear or circular records. */
export class SequenceIndex extends SavableIndex {
  protected readonly kind = "sequence";
  readonly circular: boolean;
  /** The index's own arrays: copy them, never transfer them. */
  readonly names: Packed;
  private readonly parts: Parts;

  private constructor(parts: Parts) {
    super();
    this.parts = parts;
    this.circular = parts.terminator === NO_TERMINATOR;
    this.names = parts.names;
  }

  /** Indexes a collection, and keeps no reference to it. `consume` gives up `sequences.bytes` only. */
  static build(
    { sequences, names, upperCased }: Collection,
    circular: boolean,
    workspace = new Workspace(),
    { consume }: Ownership = {},
  ): SequenceIndex {
    const { report } = workspace;
    const exponents = circular ? exponentsOf(sequences) : undefined;
    const { bytes, ends, terminator } = circular
      ? { bytes: sequences.bytes, ends: copyOf(sequences.ends), terminator: NO_TERMINATOR }
      : terminate(sequences);
    if (consume && !circular) release(sequences.bytes);
    const ownership = { consume: consume || !circular };
    const { bytes: column, rows, lengths } = ebwt({ bytes, ends }, workspace.stage(0, 0.65), ownership);
    release(lengths);
    const index = FmIndex.of(
      column,
      sampleRecords(column, { ends, rows, exponents }, workspace.stage(0.65, 0.9)),
      portion(report, 0.9, 1),
    );
    if (exponents) release(exponents);
    const ownNames = { bytes: copyOf(names.bytes), ends: copyOf(names.ends) };
    return new SequenceIndex({ index, terminator, upperCased, ends, rows, names: ownNames });
  }

  /** The index that `serialize` wrote. It keeps `file` as its memory. */
  static open(file: Uint8Array<ArrayBuffer>, report?: Report): SequenceIndex {
    const reader = new IndexFileReader(file, "sequence", report);
    const index = FmIndex.read(reader);
    const [terminator, upperCased] = reader.words(2);
    const ends = reader.words();
    const rows = reader.words(ends.length);
    const nameEnds = reader.words();
    const names = { ends: nameEnds, bytes: reader.bytes(nameEnds.at(-1) ?? 0) };
    reader.finish();
    if ((ends.at(-1) ?? 0) !== index.column.length) throw damaged("its records do not add up");
    return new SequenceIndex({ index, terminator, upperCased: upperCased !== 0, ends, rows, names });
  }

  /** The length of each record, in a new array. */
  lengths(): Uint32Array<ArrayBuffer> {
    const lengths = allocate(Uint32Array, this.parts.ends.length);
    for (let record = 0; record < lengths.length; record++) lengths[record] = this.lengthOf(record);
    return lengths;
  }

  /** How often `pattern` occurs in all records, overlapping matches included. */
  count(pattern: Uint8Array): number {
    return countRows(this.matchingRows(pattern));
  }

  /** Where `pattern` occurs: at most `limit` places, whichever come first in the rows. */
  *locate(pattern: Uint8Array, limit = Infinity): Steps<Hits> {
    checkLimit(limit);
    return this.toHits(yield* this.parts.index.locate(this.matchingRows(pattern), limit));
  }

  /** Record `sequence` from `start` to before `end`. */
  extract(sequence: number, start: number, end: number): Steps<Uint8Array<ArrayBuffer>> {
    const { index, ends, rows } = this.parts;
    checkRecord(sequence, ends.length);
    checkRange(start, end, this.lengthOf(sequence));
    const first = this.startOf(sequence);
    return index.extract(first + start, first + end, { position: ends[sequence], row: rows[sequence] });
  }

  protected sections(): Section[] {
    const { index, terminator, upperCased, ends, rows, names } = this.parts;
    const settings = Uint32Array.of(terminator, Number(upperCased));
    return [...index.sections(), settings, ends, rows, names.ends, names.bytes];
  }

  /** Turns ascending positions into offsets, in place. */
  private toHits(offsets: Uint32Array<ArrayBuffer>): Hits {
    const sequences = allocate(Uint32Array, offsets.length);
    for (let hit = 0, record = 0; hit < offsets.length; hit++) {
      record = recordAt(this.parts.ends, offsets[hit], record);
      sequences[hit] = record;
      offsets[hit] -= this.startOf(record);
    }
    return { sequences, offsets };
  }

  private startOf(record: number): number {
    return record === 0 ? 0 : this.parts.ends[record - 1];
  }

  private lengthOf(record: number): number {
    return this.parts.ends[record] - this.startOf(record) - (this.circular ? 0 : 1);
  }

  /** Plain backward search finds the matches in the strings as cycles. None passes a terminator. */
  private matchingRows(pattern: Uint8Array): RowRange[] {
    checkPattern(pattern);
    const { index, terminator, upperCased } = this.parts;
    let range = { from: 0, to: index.column.length };
    for (let at = pattern.length - 1; at >= 0; at--) {
      const symbol = upperCased ? upperCase(pattern[at]) : pattern[at];
      range = index.prepend(symbol, range);
      if (symbol === terminator || range.from >= range.to) return [];
    }
    return [range];
  }
}

const upperCase = (byte: number): number => (byte >= 0x61 && byte <= 0x7a ? byte - 0x20 : byte);
