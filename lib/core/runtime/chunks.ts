import type { Report } from "../../contract/report.ts";

export const CHUNK = 1 << 16;

/**
 * Runs a pass over `0..length` in chunks. Runtimes optimize a kernel only from its next call on, so calls
 * must be short; and the gaps are where progress is told.
 */
export function inChunks(
  length: number,
  kernel: (from: number, to: number) => void,
  report?: Report,
  phase = "sorting",
): void {
  for (let from = 0; from < length; from += CHUNK) {
    const to = Math.min(length, from + CHUNK);
    kernel(from, to);
    report?.(phase, to, length);
  }
}

/** `inChunks`, from the last chunk to the first. */
export function inChunksBackwards(
  length: number,
  kernel: (from: number, to: number) => void,
  report?: Report,
): void {
  inChunks(length, (from, to) => kernel(length - to, length - from), report);
}
