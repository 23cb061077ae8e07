import { isAlphabetic } from "./scan.ts";

const AT = 0x40;
const PLUS = 0x2b;

// How much of a record the latest lines resemble.
const NOTHING = 0;
const HEADER_AND_LETTERS = 1;
const UP_TO_QUALITIES = 2;

/**
 * Counts the qualities of one FASTQ record, line by line. Only their number says where they end,
 * because a line of them may start with any sign. So when some are missing, the next record is
 * counted in their place; this class notices that, to give the true count and to lose no record.
 */
export class QualityCount {
  total = 0;
  private lines = 0;
  /** Which line, from 0, was the first to be a lone "+". */
  private lonePlus = -1;
  private beforeHeader = -1;
  private resembles = NOTHING;
  private unmatchedLetters = 0;

  reset(): void {
    this.total = 0;
    this.lines = 0;
    this.lonePlus = -1;
    this.beforeHeader = -1;
    this.resembles = NOTHING;
  }

  /** Adds a line of `width` qualities, of which `first` is the first. */
  addLine(first: number, width: number): void {
    if (this.resembles === UP_TO_QUALITIES && width <= this.unmatchedLetters) {
      this.unmatchedLetters -= width;
    } else if (first === AT) {
      this.resembles = HEADER_AND_LETTERS;
      this.beforeHeader = this.total;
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
    this.lines++;
  }

  /** Whether the last lines are a whole record in their own right. */
  get endsWithRecord(): boolean {
    return this.resembles === UP_TO_QUALITIES && this.unmatchedLetters === 0;
  }

  /** Whether a lone "+" has more lines after it, as when the qualities run into a record without its header. */
  get spansPlusLine(): boolean {
    // Qualities that are wrapped after every sign have lone ones by right.
    return this.lonePlus >= 0 && this.lonePlus < this.lines - 1 && this.total > this.lines;
  }

  /** For a record that has turned out wrong: the count without what looks like the next record. */
  get likelyTotal(): number {
    return this.resembles !== NOTHING && this.lines > 1 ? this.beforeHeader : this.total;
  }
}
