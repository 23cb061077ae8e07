import {
  BbwtError,
  type BbwtErrorCode,
  type BbwtErrorReason,
  type ErrorDetails,
} from "../contract/errors.ts";

/** Where reading has got to, so that every stage's errors can say so. */
export class Place {
  /** The line that is being parsed, from 1. */
  line = 1;
  private readonly details: ErrorDetails;
  private readonly label: string;

  /** A file with no name is known by its `number` among the call's files. */
  constructor(name: string | undefined, number = 1) {
    const unnamed = number === 1 ? "the input" : `file ${number} of the input`;
    this.label = name ? JSON.stringify(name) : unnamed;
    this.details = { file: name || undefined, fileIndex: number - 1 };
  }

  /** A fault of the file as a whole. */
  fileError(cause: string, code: BbwtErrorCode = "invalid-input", details?: ErrorDetails): BbwtError {
    return new BbwtError(code, `Cannot read ${this.label}: ${cause}`, { ...this.details, ...details });
  }

  /** A file of a format that this reader does not take. */
  foreignError(cause: string, reason: BbwtErrorReason = "foreign"): BbwtError {
    return this.fileError(cause, "invalid-input", { reason });
  }

  /** A fault of one line, by default the current one. */
  lineError(cause: string, line = this.line, code: BbwtErrorCode = "invalid-input"): BbwtError {
    return new BbwtError(code, `Cannot read ${this.label}, line ${line}: ${cause}`, {
      ...this.details,
      line,
    });
  }

  /** A fault in the bytes that carry the text, which the parser may not have caught up with. */
  damageError(cause: string): BbwtError {
    return this.fileError(`${cause}, at or after line ${this.line}. Download or copy the file again.`);
  }
}
