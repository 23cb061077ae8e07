import type { Progress } from "bbwt";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";
const ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** A name or pattern with its control characters spelled out, so that it forges no column, line or colour. */
export function printable(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

let isBarShown = false;

export function showProgress({ fraction, phase }: Progress): void {
  if (fraction === 1) {
    clearProgress();
    return;
  }
  const bar = "#".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  const line = `[${bar}] ${String(Math.floor(100 * fraction)).padStart(2)}% ${phase}`;
  // A line that wraps could not be cleared.
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  isBarShown = true;
}

export function clearProgress(): void {
  if (isBarShown) process.stderr.write(CLEAR_LINE);
  isBarShown = false;
}
