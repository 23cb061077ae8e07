import { getSystemErrorMap } from "node:util";
import { clearProgress, printable } from "./terminal.ts";

/** A wrong call, as against bad data. */
export class UsageError extends Error {}

/** The library's advice is for a page's programmer. This is the command's in its place. */
const REWORDINGS: [RegExp, string][] = [
  [/a memoryLimit of/, "--memory of"],
  [/follows blockSize/, "follows --block-size"],
  [
    /There is no file storage for scratch files[^.]*\./,
    "No scratch file can be made in the temporary folder, TMPDIR.",
  ],
  [/Pass the bytes that compress returned.*$/, "Pass a file that bbwt compress wrote."],
  [/Open one that save\(\).*$/, "Make one with bbwt index."],
  [/Open one that store\.ebwt.*$/, "Make one with bbwt ebwt."],
  [/Update the app/, "Update bbwt"],
  [/Close other tabs/, "Close other programs"],
  [/ If the file was changed, moved or deleted, pick it again\.$/, " Was the file changed meanwhile?"],
  [/ (To pass plain sequences, put them in an array|Try again with a new stream).*$/, ""],
];

/** For `catch`: throws the system's error in plain words, after the name of the file. */
export function failOn(path: string): (cause: unknown) => never {
  return (cause) => {
    const { errno = 0, code } = cause as NodeJS.ErrnoException;
    const words = getSystemErrorMap().get(errno)?.[1];
    throw words && code !== "EPIPE" ? new Error(`${path}: ${words}.`, { cause }) : cause;
  };
}

/** Tells of a failure on standard error, and sets the exit status. A reader that has left is no failure. */
export function reportFailure(error: unknown): void {
  clearProgress();
  const { message, code } = error as NodeJS.ErrnoException;
  if (code === "EPIPE") return;
  const reworded = REWORDINGS.reduce((text, [advice, ours]) => text.replace(advice, ours), message);
  process.stderr.write(`bbwt: ${printable(reworded)}\n`);
  process.exitCode = error instanceof UsageError || error instanceof RangeError ? 2 : 1;
}
