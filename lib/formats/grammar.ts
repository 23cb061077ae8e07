import type { BbwtError } from "../contract/errors.ts";
import type { Place } from "./place.ts";
import { QualityCount } from "./qualities.ts";
import type { Records } from "./records.ts";

/** What a line is for. Its first visible byte and the lines before it decide. */
export const Line = { Header: 0, Ignored: 1, Letters: 2, Qualities: 3 } as const;
export type Line = (typeof Line)[keyof typeof Line];

const GREATER = 0x3e;
const AT = 0x40;
const PLUS = 0x2b;
const SEMICOLON = 0x3b;
const HASH = 0x23;

// The part of the file that the next line belongs to.
const PREAMBLE = 0;
const FASTA = 1;
const FASTQ_LETTERS = 2;
const FASTQ_QUALITIES = 3;
const FASTQ_BETWEEN_RECORDS = 4;

const SHOWN_NAME_BYTES = 100;

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

/** The order of lines in FASTA and FASTQ. The first header says which of the two a file is. */
export class Grammar {
  private readonly records: Records;
  private readonly place: Place;
  private readonly qualities = new QualityCount();
  private part = PREAMBLE;
  // Of the latest record:
  private number = 0;
  private headerLine = 0;
  private nameStart = 0;
  private lettersStart = 0;
  private letterLines = 0;
  private plusLine = 0;

  constructor(records: Records, place: Place) {
    this.records = records;
    this.place = place;
  }

  /** Says what the line that starts with `first` is. Blank lines do not come here. */
  startLine(first: number): Line {
    switch (this.part) {
      case FASTQ_QUALITIES:
        return Line.Qualities;
      case FASTQ_LETTERS:
        return this.continueFastqLetters(first);
      case FASTQ_BETWEEN_RECORDS:
        if (first === AT) return this.startRecord(FASTQ_LETTERS);
        throw this.strayLineError();
      default:
        if (first === GREATER) return this.startRecord(FASTA);
        if (first === SEMICOLON || first === HASH) return Line.Ignored;
        if (this.part === FASTA && first === PLUS) throw this.plusInFastaError();
        if (this.part === FASTA) return Line.Letters;
        if (first === AT) return this.startRecord(FASTQ_LETTERS);
        throw this.noHeaderError();
    }
  }

  /** Takes a whole line of qualities. */
  addQualities(first: number, width: number): void {
    const { qualities, letters } = this;
    // A blank line after the "+" may be where the qualities should have been.
    if (qualities.total === 0 && this.place.line > this.plusLine + 1) qualities.addLine(0, 0);
    qualities.addLine(first, width);
    if (qualities.total < letters) return;
    // Qualities may spell a record, or have a lone "+", by chance if the letters are wrapped too. Both is no chance.
    const { endsWithRecord, spansPlusLine } = qualities;
    const isUnwrapped = this.letterLines === 1;
    if (qualities.total > letters || (endsWithRecord && (isUnwrapped || spansPlusLine))) {
      throw this.lengthsError(qualities.likelyTotal);
    }
    if (spansPlusLine && isUnwrapped) throw this.secondPlusError();
    this.part = FASTQ_BETWEEN_RECORDS;
  }

  endFile(): void {
    const truncated = "The file looks truncated: download or copy it again.";
    if (this.part === FASTQ_LETTERS) {
      throw this.place.lineError(`the file ends inside ${this.record()}, before its qualities. ${truncated}`);
    }
    if (this.part === FASTQ_QUALITIES) {
      const lengths = this.lengths(this.qualities.likelyTotal);
      throw this.place.lineError(`${lengths} when the file ends. ${truncated}`);
    }
    this.closeRecord();
  }

  /** The error for a byte that cannot stand where it does. */
  byteError(byte: number): BbwtError {
    if (this.part === PREAMBLE) return this.noHeaderError();
    if (byte === GREATER || byte === AT) {
      return this.place.lineError(
        `"${String.fromCharCode(byte)}" stands among the letters of ${this.record()}. ` +
          "Start each header on a line of its own, and keep FASTA and FASTQ in separate files.",
      );
    }
    const hex = byte.toString(16).toUpperCase().padStart(2, "0");
    return this.place.lineError(
      `${this.record()} holds the byte 0x${hex}, which is not printable ASCII. ` +
        "Remove it, or copy the file again if it is damaged.",
    );
  }

  private get letters(): number {
    return this.records.sequences.bytes.length - this.lettersStart;
  }

  private startRecord(part: number): Line {
    this.closeRecord();
    this.part = part;
    this.number++;
    this.headerLine = this.place.line;
    this.nameStart = this.records.names.bytes.length;
    this.lettersStart = this.records.sequences.bytes.length;
    this.letterLines = 0;
    return Line.Header;
  }

  private closeRecord(): void {
    if (this.part === PREAMBLE) return;
    this.records.sequences.close();
    this.records.names.close();
  }

  private continueFastqLetters(first: number): Line {
    if (first === PLUS) {
      this.qualities.reset();
      this.plusLine = this.place.line;
      this.part = this.letters === 0 ? FASTQ_BETWEEN_RECORDS : FASTQ_QUALITIES;
      return Line.Ignored;
    }
    if (first === AT) {
      throw this.place.lineError(`${this.record()} has no "+" line and no qualities. Mend or remove it.`);
    }
    this.letterLines++;
    return Line.Letters;
  }

  private noHeaderError(): BbwtError {
    return this.place.fileError(
      `line ${this.place.line} is not a header, so this is neither FASTA (">") nor FASTQ ("@"). ` +
        'To pass plain sequences, put them in an array: ["ACGT", "GGT"].',
      "invalid-input",
      "no-header",
    );
  }

  private plusInFastaError(): BbwtError {
    return this.place.lineError(
      `${this.record()} has a "+" line, as in FASTQ, but its header starts with ">". ` +
        'Start FASTQ headers with "@", or remove the qualities.',
    );
  }

  private secondPlusError(): BbwtError {
    return this.place.lineError(
      `${this.record()} has a second "+" line, so its qualities and the next header seem to be lost. ` +
        "Mend or remove both records.",
    );
  }

  private strayLineError(): BbwtError {
    const { likelyTotal } = this.qualities;
    if (likelyTotal !== this.letters) return this.lengthsError(likelyTotal);
    return this.place.lineError(
      `a header that starts with "@" should follow ${this.record()}. ` +
        "Either that record has more qualities than letters, or the next has lost its header.",
    );
  }

  private lengthsError(qualities: number): BbwtError {
    return this.place.lineError(`${this.lengths(qualities)}. Mend or remove it.`);
  }

  private lengths(qualities: number): string {
    const letters = counted(this.letters, "letter", "letters");
    return `${this.record()} has ${letters} and ${counted(qualities, "quality", "qualities")}`;
  }

  private record(): string {
    const { bytes } = this.records.names;
    const end = Math.min(bytes.length, this.nameStart + SHOWN_NAME_BYTES);
    const name = new TextDecoder().decode(bytes.slice(this.nameStart, end));
    return `record ${this.number} (${JSON.stringify(name)}, from line ${this.headerLine})`;
  }
}
