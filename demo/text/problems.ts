import { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "bbwt";
import { quoted } from "./names.ts";

const UNREADABLE =
  "The file cannot be read. It may have been changed or deleted since it was picked. Pick it again.";

/** The SDK's advice is for programmers. Only its account of a limit, or of a fault in FASTA or FASTQ, is shown. */
const WORDS: Partial<Record<BbwtErrorCode | BbwtErrorReason, string>> = {
  "site-data-cleared": "The browser’s data for this app was cleared. Reload the page, and try again.",
  "output-size":
    "This archive unpacks to more than the app takes. In a window that cannot store files, that is 2 GiB. Otherwise it is 64 GiB, or 10,000 times the archive if that is more.",
  "out-of-memory": "This device ran out of memory. Close other tabs, or try a smaller file.",
  "quota-exceeded":
    "The browser has no more storage for this app. Delete stored files, or free space on the disk.",
  "not-found": "That file is no longer stored. It may have been deleted in another tab.",
  io: `${UNREADABLE} If that does not help, the browser’s storage has failed: reload the page.`,
  unsupported: "This needs a newer version of the app, or of the browser. Update them, and reload the page.",
};

function noHeader({ file, line }: BbwtError): string {
  return `${file ? quoted(file) : "The file"} has no header where one must be: line ${line} starts with neither “>”, as in FASTA, nor “@”, as in FASTQ. Mend the first record, or if these are plain sequences, put a line such as “>name” above each.`;
}

/** A button that acts at once, or on a file that it asks for. */
export type Remedy = { label: string } & ({ act: () => void } | { pick: (file: File) => void });

/** A failure that one press of a button puts right. */
export class Remediable extends Error {
  readonly remedy: Remedy;

  constructor(message: string, remedy: Remedy) {
    super(message);
    this.remedy = remedy;
  }
}

/** For `catch`, after reading an archive or an index: data that the SDK refuses is damage to that file. */
export function asDamage(name: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof BbwtError)) throw error;
    if (error.reason === "unknown-version") {
      throw new Error(
        `${quoted(name)} is damaged at its start, unless a later version of the app made it. Get a fresh copy, or press Update if the app offers it.`,
      );
    }
    if (error.code !== "invalid-input") throw error;
    throw new Error(
      `${quoted(name)} is damaged: it was cut short or changed after it was made. Keep the original, or get a fresh copy.`,
    );
  };
}

/** What went wrong, in plain words. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof BbwtError) {
    if (error.code === "worker-failed") {
      return `The background work stopped. Try again, or reload the page. Details: ${error.message}`;
    }
    if (error.reason === "no-header") return noHeader(error);
    return WORDS[error.reason ?? error.code] ?? WORDS[error.code] ?? error.message;
  }
  // What browsers throw when the app itself reads a file that has changed.
  return /^(NotFound|NotReadable|Abort)Error$/.test(error.name) ? UNREADABLE : error.message;
}
