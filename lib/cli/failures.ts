import { getSystemErrorMap } from "node:util";
import { BbwtError } from "bbwt";
import { clearProgress, printable } from "./io/terminal.ts";

/** A wrong call, as against bad data. */
export class UsageError extends Error {}

/** A failure of a file, in plain words after its name. A reader that has left keeps its error. */
export function fileFailure(name: string, cause: unknown): Error {
  const { errno = 0, code, message } = cause as NodeJS.ErrnoException;
  if (code === "EPIPE") return cause as Error;
  return new Error(`${name}: ${getSystemErrorMap().get(errno)?.[1] ?? message}.`, { cause });
}

/** For `catch`. */
export function failOn(name: string): (cause: unknown) => never {
  return (cause) => {
    throw fileFailure(name, cause);
  };
}

/**
 * For `catch`, after the library has read `inputs`: names the one at fault.
 * `ifForeign` says what is wrong with a file of another format than the call takes.
 */
export function blame(
  inputs: { name: string; failure: Error | undefined }[],
  ifForeign?: string,
): (error: unknown) => never {
  return (error) => {
    const failure = inputs.find(({ failure }) => failure)?.failure;
    if (failure || !(error instanceof BbwtError)) throw failure ?? error;
    const words = (error.reason === "foreign" && ifForeign) || ownWords(error);
    const input = inputs.length === 1 ? inputs[0] : inputs[error.fileIndex ?? -1];
    const name = error.file === undefined ? input?.name : words && error.file;
    throw new Error(`${name ? `${name}: ` : ""}${words ?? error.message}`, { cause: error });
  };
}

/** The library's advice names its own calls and options. These are the command's words in such a case. */
function ownWords({ code, reason, line, neededMemory }: BbwtError): string | undefined {
  if (reason === "no-header") {
    return `line ${line} is not a header, so this is neither FASTA (">") nor FASTQ ("@").`;
  }
  if (reason === "output-size") {
    return "It decompresses to more than the bound on its output. If you trust it, pass a larger --max-output-size.";
  }
  if (code !== "out-of-memory") return undefined;
  const scratch =
    reason === "no-scratch" ? "No scratch file can be made in the temporary folder, TMPDIR. " : "";
  if (neededMemory === undefined)
    return `${scratch}Memory ran out. Raise --memory if you set it, or close other programs.`;
  return `${scratch}This needs --memory of ${Math.ceil(neededMemory / 2 ** 20)} MiB or more, and that much free.`;
}

/** Tells of a failure on standard error, and sets the exit status. A reader that has left is no failure. */
export function reportFailure(error: unknown): void {
  clearProgress();
  const { message, code } = error as NodeJS.ErrnoException;
  if (code === "EPIPE") return;
  process.stderr.write(`bbwt: ${printable((error instanceof BbwtError && ownWords(error)) || message)}\n`);
  process.exitCode = error instanceof UsageError || error instanceof RangeError ? 2 : 1;
}
