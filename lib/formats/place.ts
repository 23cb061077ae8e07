import { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "../contract/errors.ts";

/** Where reading has got to, so that every stage's errors can say so. */
export class Place {
  /** The line that is being parsed, from 1. */
  line = 1;
  private readonly file: string;

  constructor(file: string) {
    this.file = file;
  }

  /** A fault of the file as a whole. */
  fileError(cause: string, code: BbwtErrorCode = "invalid-input", reason?: BbwtErrorReason): BbwtError {
    return new BbwtError(code, `Cannot read ${this.file}: ${cause}`, { reason });
  }

  /** A fault of one line, by default the current one. */
  lineError(cause: string, line = this.line, code: BbwtErrorCode = "invalid-input"): BbwtError {
    return new BbwtError(code, `Cannot read ${this.file}, line ${line}: ${cause}`);
  }

  /** A fault in the bytes that carry the text, which the parser may not have caught up with. */
  damageError(cause: string): BbwtError {
    return this.fileError(`${cause}, at or after line ${this.line}. Download or copy the file again.`);
  }
}
