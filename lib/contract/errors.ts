/** Why a call failed. Later releases may add codes. */
export type BbwtErrorCode =
  | "invalid-input"
  | "too-large"
  | "out-of-memory"
  | "quota-exceeded"
  | "not-found"
  | "io"
  | "unsupported"
  | "worker-failed"
  | "closed";

/** A narrower cause, for a failure that an app may want to treat apart. Later releases may add reasons. */
export type BbwtErrorReason =
  | "no-header"
  | "foreign"
  | "archive"
  | "unknown-version"
  | "output-size"
  | "no-scratch"
  | "site-data-cleared";

/** Every failure but a wrong argument, which is a `TypeError` or a `RangeError`. */
export class BbwtError extends Error {
  override readonly name: "BbwtError" = "BbwtError";
  /** The kind of failure, for programs. The message is for people. */
  readonly code: BbwtErrorCode;
  /** Narrows the code, for only a few failures. */
  declare readonly reason?: BbwtErrorReason | undefined;
  /** The name of the file of sequences that is at fault, if it has one. */
  declare readonly file?: string | undefined;
  /** Which of the call's files of sequences is at fault, from 0. */
  declare readonly fileIndex?: number | undefined;
  /** The line that is at fault, from 1. */
  declare readonly line?: number | undefined;
  /** On `out-of-memory`, a `memoryLimit` that will do. */
  declare readonly neededMemory?: number | undefined;

  constructor(code: BbwtErrorCode, message: string, options: ErrorDetails & { cause?: unknown } = {}) {
    super(message, options);
    this.code = code;
    Object.assign(this, detailsOf(options));
  }
}

/** What an error tells a program, beside its code. Plain data. */
export type ErrorDetails = Pick<BbwtError, "reason" | "file" | "fileIndex" | "line" | "neededMemory">;

/** Those that are set. */
export function detailsOf({ reason, file, fileIndex, line, neededMemory }: ErrorDetails): ErrorDetails {
  const entries = Object.entries({ reason, file, fileIndex, line, neededMemory });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
