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
export type BbwtErrorReason = "no-header" | "site-data-cleared";

/** Every failure but a wrong argument, which is a `TypeError` or a `RangeError`. */
export class BbwtError extends Error {
  override readonly name: "BbwtError" = "BbwtError";
  /** The kind of failure, for programs. The message is for people. */
  readonly code: BbwtErrorCode;
  /**
   * Set for only a few failures. `"no-header"` is a file that does not start as FASTA or FASTQ does, and
   * `"site-data-cleared"` is a page that must reload before it writes to the store.
   */
  readonly reason?: BbwtErrorReason | undefined;

  constructor(
    code: BbwtErrorCode,
    message: string,
    options?: { cause?: unknown; reason?: BbwtErrorReason | undefined },
  ) {
    super(message, options);
    this.code = code;
    this.reason = options?.reason;
  }
}
