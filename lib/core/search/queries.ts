import type { Report } from "../../contract/report.ts";

export interface LocateOptions {
  /** Return at most this many matches. Which ones is not specified. */
  limit?: number;
  report?: Report;
}

export function checkPattern(pattern: Uint8Array): void {
  if (pattern.length === 0) throw new RangeError("pattern must not be empty.");
}

/** Refuses all but a whole number from `least` to `most`. */
export function checkWhole(name: string, value: number, least: number, most: number): void {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number.`);
  if (Math.floor(value) !== value || value < least || value > most) {
    const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new RangeError(`${name} must be a whole number ${range}, not ${value}.`);
  }
}

export function checkRange(start: number, end: number, length: number): void {
  checkWhole("start", start, 0, length);
  checkWhole("end", end, start, length);
}
