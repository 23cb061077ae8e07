import { BbwtError } from "bbwt";

/** The SDK's messages speak to programmers where the cure is in code. These speak to the app's users. */
const CURES: Partial<Record<string, string>> = {
  "out-of-memory": "This device ran out of memory. Close other tabs, or try a smaller file.",
  "not-found": "That file is no longer stored. It may have been deleted in another tab.",
};

/** What went wrong, in plain words. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof BbwtError) {
    if (error.message.includes("not bbwt compressed data")) {
      return "This is not a file that Compress made. Decompress cannot open zip, gzip or other formats.";
    }
    if (error.code === "worker-failed") {
      return `The background work stopped. Try again, or reload the page. Details: ${error.message}`;
    }
    return CURES[error.code] ?? error.message;
  }
  // What browsers throw when the app itself reads a file that has changed.
  if (/^(NotFound|NotReadable|Abort)Error$/.test(error.name)) {
    return "The file cannot be read. It may have been changed or deleted since it was picked. Pick it again.";
  }
  return error.message;
}
