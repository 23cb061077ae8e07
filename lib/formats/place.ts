import { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "../contract/errors.ts";

/** Where reading has got to, so that every stage's errors can say so. */
export class Place {
  /** The line that is being parsed, from 1. */
  line = 1;
  private readonly file: string;

  /** A file with no name is known by its `number` among the call's files. */
  constructor(name: string | undefined, number = 1) {
    const unnamed = number === 1 ? "the input" : `file ${number} of the input`;
    this.file = name ? JSON.stringify(name) : unnamed;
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
