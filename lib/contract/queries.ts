// Queries of an index. The client checks their arguments before it sends one, and the core for itself.

import { checkInteger } from "./arguments.ts";

/** Hit i is in record `sequences[i]` at `offsets[i]`. Hits ascend by record, then by offset. */
export interface Hits {
  readonly sequences: Uint32Array<ArrayBuffer>;
  readonly offsets: Uint32Array<ArrayBuffer>;
}

export function checkPattern(pattern: Uint8Array): void {
  if (pattern.length === 0) throw new RangeError("pattern must not be empty.");
}

export function checkLimit(limit: number): void {
  if (limit !== Number.POSITIVE_INFINITY) checkInteger(limit, "options.limit");
}

export function checkRange(start: number, end: number, length: number): void {
  checkInteger(start, "start", 0, length);
  checkInteger(end, "end", start, length);
}

export function checkRecord(sequence: number, records: number): void {
  if (records === 0) throw new RangeError("sequence must name a record, and this index has none.");
  checkInteger(sequence, "sequence", 0, records - 1);
}
