import { checkLength, MAX_LENGTH } from "../contract/limits.ts";
import { chunksIn } from "../memory/arrays.ts";
import { Grammar, Line, type Records } from "./grammar.ts";
import { MAX_HEADER_BYTES, MAX_RECORDS } from "./limits.ts";
import type { Place } from "./place.ts";
import { CARRIAGE_RETURN, copyLetters, copyWord, isBlank, LINE_FEED, skipText, skipVisible } from "./scan.ts";
import type { Content, Sink } from "./sink.ts";

/** Room is reserved and limits are checked once for each slice, so the inner loops do neither. */
const SLICE_BYTES = 1 << 16;

/** Where files were joined, a later line may start with this too. */
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

// Beside the kinds of `Line`, the parser can be at these points of a line.
const LINE_START = -1;
const IN_BYTE_ORDER_MARK = -2;
const IN_NAME = -3;
const IN_WHOLE_NAME = -4;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export interface ParserOptions {
  readonly keepCase?: boolean | undefined;
  /** Takes all of a header as the name, and not only its first word. */
  readonly wholeHeaders?: boolean;
}

/** Cuts UTF-8 text into lines, and moves their names and letters into `records`. No line is buffered. */
export class Parser implements Sink {
  readonly grammar: Grammar;
  private state: number = LINE_START;
  /** The current line's first visible byte. */
  private first = 0;
  /** How much of the current line has been read: its qualities, or else its bytes. Letters are not counted. */
  private width = 0;
  private lastByte = 0;

  constructor(
    private readonly records: Records,
    private readonly place: Place,
    private readonly options: ParserOptions,
  ) {
    this.grammar = new Grammar(records, place);
  }

  write(chunk: Uint8Array): void {
    for (const slice of chunksIn(chunk, SLICE_BYTES)) {
      this.parse(slice);
      this.checkTotals();
    }
  }

  end(): Content {
    this.endLine();
    const content = this.grammar.endFile();
    this.checkTotals();
    return content;
  }

  private parse(slice: Uint8Array): void {
    const letters = this.records.sequences.bytes;
    const names = this.records.names.bytes;
    const end = slice.length;
    const { keepCase = false, wholeHeaders } = this.options;
    letters.reserve(end);
    names.reserve(end);
    const text = viewOf(slice);
    const lettersView = viewOf(letters.block);
    const namesView = viewOf(names.block);

    for (let at = 0; at < end; ) {
      const byte = slice[at];
      let next = at + 1;
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        this.endLine();
        const previous = at > 0 ? slice[at - 1] : this.lastByte;
        if (byte === CARRIAGE_RETURN || previous !== CARRIAGE_RETURN) this.place.line++;
      } else if (this.state === Line.Ignored) {
        next = skipText(text, at, end);
        this.widenHeader(next - at);
        if (next === at) throw this.grammar.byteError(byte);
      } else if (this.state === IN_WHOLE_NAME) {
        next = skipText(text, at, end);
        names.append(slice.subarray(at, next));
        this.widenHeader(next - at);
        if (next === at) throw this.grammar.byteError(byte);
      } else if (this.state === IN_NAME) {
        next = copyWord(text, at, end, namesView, names.used);
        names.used += next - at;
        this.widenHeader(next - at);
        if (next === at) this.state = Line.Ignored;
      } else if (this.state === IN_BYTE_ORDER_MARK) {
        this.continueMark(byte);
      } else if (isBlank(byte)) {
        if (this.state === Line.Header) this.widenHeader(1);
      } else if (this.state === Line.Letters) {
        next = copyLetters(text, at, end, lettersView, letters.used, keepCase);
        letters.used += next - at;
        if (next === at) throw this.grammar.byteError(byte);
      } else if (this.state === Line.Qualities) {
        next = skipVisible(text, at, end);
        this.width += next - at;
        if (next === at) throw this.grammar.byteError(byte);
      } else if (this.state === Line.Header) {
        this.state = wholeHeaders ? IN_WHOLE_NAME : IN_NAME;
        next = at;
      } else {
        next = at + this.startLine(byte);
      }
      at = next;
    }
    this.lastByte = slice[end - 1];
  }

  /** Returns how many bytes to skip: 1 if `byte` only tells the kind of line, as ">" does, and 0 if it is content. */
  private startLine(byte: number): number {
    this.first = byte;
    this.state = byte === BYTE_ORDER_MARK[0] ? IN_BYTE_ORDER_MARK : this.grammar.startLine(byte);
    this.width = this.state === Line.Letters || this.state === Line.Qualities ? 0 : 1;
    return this.width;
  }

  private continueMark(byte: number): void {
    if (byte !== BYTE_ORDER_MARK[this.width]) throw this.grammar.byteError(this.first);
    if (++this.width === BYTE_ORDER_MARK.length) this.state = LINE_START;
  }

  private endLine(): void {
    if (this.state === Line.Qualities) this.grammar.addQualities(this.width);
    else if (this.state === IN_WHOLE_NAME) this.records.names.bytes.dropWhile(isBlank);
    else if (this.state === IN_BYTE_ORDER_MARK) throw this.grammar.byteError(this.first);
    this.state = LINE_START;
  }

  private widenHeader(bytes: number): void {
    this.width += bytes;
    if (this.width <= MAX_HEADER_BYTES) return;
    throw this.place.lineError(
      `a header or comment is longer than the limit of ${MAX_HEADER_BYTES / 2 ** 20} MiB. ` +
        "Check that the file has kept its line breaks.",
      this.place.line,
      "too-large",
    );
  }

  private checkTotals(): void {
    const { sequences, names } = this.records;
    checkLength(sequences.bytes.length - sequences.openStart);
    if (sequences.count <= MAX_RECORDS && names.bytes.length <= MAX_LENGTH) return;
    throw this.place.lineError(
      `a collection is limited to ${MAX_RECORDS} records and 4 GiB − 2 bytes of names. Split it into parts.`,
      this.place.line,
      "too-large",
    );
  }
}
