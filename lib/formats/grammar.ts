import type { BbwtError } from "../contract/errors.ts";
import type { Packed } from "../contract/lists.ts";
import type { PackedBuilder } from "../memory/packed-builder.ts";
import type { Place } from "./place.ts";
import { type QualitiesEnd, QualityCount } from "./qualities.ts";
import type { Content } from "./sink.ts";

/** What has been read so far, from all files. */
export type Records = Readonly<Record<"sequences" | "names", PackedBuilder>>;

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
/** The error waits for the next line, which shows whether the last one was really a header. */
const FASTQ_AFTER_EXTRA_QUALITIES = 5;

const SHOWN_NAME_BYTES = 100;

const counted = (count: number, one: string, many: string): string => `${count} ${count === 1 ? one : many}`;

/** The order of lines in FASTA and FASTQ. The first header says which of the two a file is. */
export class Grammar {
  private readonly qualities = new QualityCount();
  private part = PREAMBLE;
  /** The latest line that was not blank, and its first byte. */
  private line = 0;
  private first = 0;
  // Of the latest record:
  private number = 0;
  private headerLine = 0;
  private nameStart = 0;
  private lettersStart = 0;
  private letterLines = 0;

  constructor(
    private readonly records: Records,
    private readonly place: Place,
  ) {}

  /** Says what the line that starts with `first` is. Blank lines do not come here. */
  startLine(first: number): Line {
    const kind = this.kindOfLine(first);
    this.line = this.place.line;
    this.first = first;
    return kind;
  }

  /** Takes a whole line of qualities. */
  addQualities(width: number): void {
    const { qualities, letters } = this;
    this.countQualities(width);
    if (qualities.total < letters) return;
    if (qualities.total > letters) {
      this.part = FASTQ_AFTER_EXTRA_QUALITIES;
      return;
    }
    // The count fits, but may have run into the next record. Three signs point to that: the lines look like
    // a record, one is a lone "+", and the letters took only one line. One sign can be chance; two cannot.
    const { endsWithRecord, resemblesRecord, hasPlusLine, spansPlusLine } = qualities;
    const isUnwrapped = this.letterLines === 1;
    const ranIntoRecord = isUnwrapped
      ? endsWithRecord || (resemblesRecord && hasPlusLine)
      : endsWithRecord && spansPlusLine;
    if (ranIntoRecord) throw this.lengthsError(qualities.likelyEnd());
    if (spansPlusLine && isUnwrapped) throw this.secondPlusError();
    this.part = FASTQ_BETWEEN_RECORDS;
  }

  endFile(): Content {
    const truncated = "The file looks truncated: download or copy it again.";
    if (this.part === FASTQ_LETTERS) {
      const cause = `the file ends inside ${this.record()}, before its qualities. ${truncated}`;
      throw this.place.lineError(cause, this.line);
    }
    if (this.part === FASTQ_QUALITIES || this.part === FASTQ_AFTER_EXTRA_QUALITIES) {
      const end = this.qualities.likelyEnd();
      if (end.line < this.line || end.total > this.letters) throw this.lengthsError(end);
      throw this.place.lineError(`${this.lengths(end.total)} when the file ends. ${truncated}`, end.line);
    }
    this.closeRecord();
    return this.part === FASTQ_BETWEEN_RECORDS ? "fastq" : "fasta";
  }

  /** Between two chunks, moves the whole records out of `records`. The one that is being read stays, and is then the first. */
  takeWholeRecords(): Record<keyof Records, Packed> {
    const closedItems = (builder: Records["names"]): Packed => {
      const { bytes, ends } = builder.take();
      const end = ends.at(-1) ?? 0;
      builder.bytes.append(bytes.subarray(end));
      return { bytes: bytes.subarray(0, end), ends };
    };
    this.nameStart = this.lettersStart = 0;
    return { sequences: closedItems(this.records.sequences), names: closedItems(this.records.names) };
  }

  /** The error for a byte that cannot stand where it does. */
  byteError(byte: number): BbwtError {
    if (byte === 0 && (this.part === PREAMBLE || this.place.line === 1)) {
      return this.place.lineError(
        "it holds the byte 0x00, so it is not text, or is UTF-16 without a byte order mark. Save it as UTF-8.",
      );
    }
    if (this.part === PREAMBLE) return this.noHeaderError();
    if (this.part === FASTQ_QUALITIES && this.first === AT && byte > 0x7f) {
      // After too few qualities, this is the next header, in which any script is allowed.
      this.countQualities(0);
      const end = this.qualities.likelyEnd();
      if (end.line < this.line) return this.lengthsError(end);
    }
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

  private kindOfLine(first: number): Line {
    switch (this.part) {
      case FASTQ_AFTER_EXTRA_QUALITIES:
        throw this.lengthsError(this.qualities.likelyEnd(first !== AT));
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
        throw this.byteError(first);
    }
  }

  private countQualities(width: number): void {
    const { qualities, line } = this;
    // A blank line after the "+" may be where the qualities should have been.
    if (qualities.lines === 0 && line > qualities.line + 1) qualities.addLine(qualities.line + 1, 0, 0);
    qualities.addLine(line, this.first, width);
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
      this.qualities.reset(this.place.line);
      this.part = this.letters === 0 ? FASTQ_BETWEEN_RECORDS : FASTQ_QUALITIES;
      return Line.Ignored;
    }
    if (first === AT) {
      const cause = `${this.record()} has no "+" line and no qualities. Mend or remove it.`;
      throw this.place.lineError(cause, this.line);
    }
    this.letterLines++;
    return Line.Letters;
  }

  private noHeaderError(): BbwtError {
    return this.place.fileError(
      `line ${this.place.line} is not a header, so this is neither FASTA (">") nor FASTQ ("@"). ` +
        'To pass plain sequences, put them in an array: ["ACGT", "GGT"].',
      "invalid-input",
      { reason: "no-header", line: this.place.line },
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
    const end = this.qualities.likelyEnd();
    if (end.total !== this.letters) return this.lengthsError(end);
    return this.place.lineError(
      `a header that starts with "@" should follow ${this.record()}. ` +
        "Either that record has more qualities than letters, or the next has lost its header.",
    );
  }

  private lengthsError({ total, line }: QualitiesEnd): BbwtError {
    return this.place.lineError(`${this.lengths(total)}. Mend or remove it.`, line);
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
