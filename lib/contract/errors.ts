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

/** Every failure but a wrong argument, which is a `TypeError` or a `RangeError`. */
export class BbwtError extends Error {
  override readonly name: "BbwtError" = "BbwtError";
  /** The kind of failure, for programs. The message is for people. */
  readonly code: BbwtErrorCode;

  constructor(code: BbwtErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}
