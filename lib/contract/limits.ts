import { BbwtError } from "./errors.ts";

/** 4 GiB − 2: every position, the length and one mark for "none" fit in 32 bits. */
export const MAX_LENGTH = 2 ** 32 - 2;

/** The most letters in an index whose column is held as runs. */
export const MAX_RUN_LETTERS = 64 * 2 ** 30;

/** Refuses more symbols than one transform, collection or index takes. */
export function checkLength(length: number): void {
  if (length > MAX_LENGTH) {
    throw new BbwtError(
      "too-large",
      `The input has at least ${length} bytes, and the limit is ${MAX_LENGTH} (4 GiB − 2). Split it into parts.`,
    );
  }
}
