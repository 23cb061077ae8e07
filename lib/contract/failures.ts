import { BbwtError } from "./errors.ts";

/** The `name` of whatever was thrown, such as a `DOMException`'s. */
export function nameOf(thrown: unknown): string | undefined {
  return (thrown as Partial<Error> | null | undefined)?.name;
}

/** Whatever was thrown, in words, to go inside a message. */
export function reasonOf(thrown: unknown): string {
  const { message, name } = (thrown ?? {}) as Partial<Error>;
  const words = typeof thrown === "string" ? thrown : message || name;
  return typeof words === "string" ? words.trim().replace(/\.$/, "") : "no reason given";
}

/** The error of a source that failed while it was read. */
export function readFailure(cause: unknown, advice: string): BbwtError {
  return new BbwtError("io", `The source could not be read (${reasonOf(cause)}). ${advice}`, { cause });
}

/** Throws the error of a file that could not be read. */
export function fileFailure(cause: unknown): never {
  throw readFailure(cause, "If the file was changed, moved or deleted, pick it again.");
}
