import { allocate, release } from "../../memory/allocate.ts";

/**
 * `array` if it has room for `needed` items, or else a longer copy of at most `limit`; `array` is then freed.
 * The decoder grows its arrays as data turns up, so that a length in a header cannot claim memory.
 */
export function grow<T extends Uint8Array<ArrayBuffer> | Uint32Array<ArrayBuffer>>(
  type: { new (length: number): T; BYTES_PER_ELEMENT: number },
  array: T,
  needed: number,
  limit: number,
): T {
  if (needed <= array.length) return array;
  const longer = allocate(type, Math.min(limit, Math.max(needed, 4 * array.length)));
  longer.set(array);
  release(array);
  return longer;
}

/** The parts end to end, in a buffer of their own. */
export function join(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = allocate(
    Uint8Array,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
