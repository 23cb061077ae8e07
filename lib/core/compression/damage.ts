import { BbwtError } from "../../contract/errors.ts";

/** The error for compressed data that no encoder wrote. `cause` completes the sentence. */
export function damaged(cause: string): BbwtError {
  return new BbwtError("invalid-input", `The compressed data is damaged: ${cause}. Get a fresh copy of it.`);
}
