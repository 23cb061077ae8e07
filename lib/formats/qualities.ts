import { isAlphabetic } from "./scan.ts";

const AT = 0x40;
const PLUS = 0x2b;

// How much of a record the latest lines resemble.
const NOTHING = 0;
const HEADER_AND_LETTERS = 1;
const UP_TO_QUALITIES = 2;

/** How many qualities a record has, and the line on which they end. */
export interface QualitiesEnd {
  total: number;
  line: number;
}

/**
 * Counts the qualities of one FASTQ record, line by line. Only their number says where they end,
 * because a line of them may start with any sign. So when some are missing, the next records are
 * counted in their place. This class notices that, so that the error blames the right record and line.
 */
export class QualityCount implements QualitiesEnd {
  total = 0;
  /** The last line that was counted; at first the "+" line. */
  line = 0;
  lines = 0;
  /** Which line, from 0, was the first to be a lone "+". */
  private lonePlus = -1;
  private resembles = NOTHING;
  /** The count and the line before the lines that resemble records. */
  private totalBeforeRecords = 0;
  private lineBeforeRecords = 0;
  /** The letters of the resembled record, less its qualities so far. */
  private unmatchedLetters = 0;

  reset(plusLine: number): void {
    this.total = 0;
    this.line = plusLine;
    this.lines = 0;
    this.lonePlus = -1;
    this.resembles = NOTHING;
  }

  /** Adds a line of `width` qualities, of which `first` is the first. */
  addLine(line: number, first: number, width: number): void {
    if (this.resembles === UP_TO_QUALITIES && width <= this.unmatchedLetters) {
      this.unmatchedLetters -= width;
    } else if (first === AT) {
      if (!this.endsWithRecord) {
        this.totalBeforeRecords = this.total;
        this.lineBeforeRecords = this.line;
      }
      this.resembles = HEADER_AND_LETTERS;
      this.unmatchedLetters = 0;
    } else if (this.resembles === HEADER_AND_LETTERS && first === PLUS) {
      this.resembles = UP_TO_QUALITIES;
    } else if (this.resembles === HEADER_AND_LETTERS && isAlphabetic(first)) {
      this.unmatchedLetters += width;
    } else {
      this.resembles = NOTHING;
    }
    if (first === PLUS && width === 1 && this.lonePlus < 0) this.lonePlus = this.lines;
    this.total += width;
    this.line = line;
    this.lines++;
  }

  /** Whether the last lines are a whole record in their own right. */
  get endsWithRecord(): boolean {
    return this.resembles === UP_TO_QUALITIES && this.unmatchedLetters === 0;
  }

  /** Whether the last lines are at least the start of a record. */
  get resemblesRecord(): boolean {
    return this.resembles !== NOTHING;
  }

  /** Whether a line was a lone "+". Where every line has one sign, that is just a quality. */
  get hasPlusLine(): boolean {
    return this.lonePlus >= 0 && this.total > this.lines;
  }

  /** Whether a lone "+" has more lines after it, as when the qualities run into a record without its header. */
  get spansPlusLine(): boolean {
    return this.hasPlusLine && this.lonePlus < this.lines - 1;
  }

  /**
   * For a record that has turned out wrong: its qualities without what looks like later records.
   * A single line that starts with "@" is taken for a header only if `lettersFollow` it.
   */
  likelyEnd(lettersFollow = false): QualitiesEnd {
    if (!this.resemblesRecord || (this.lines === 1 && !lettersFollow)) return this;
    return { total: this.totalBeforeRecords, line: this.lineBeforeRecords };
  }
}
