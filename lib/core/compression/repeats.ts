// A block as literals and long repeats. A list of repeats has three numbers for each:
// the literals before it, its length, and the distance back to its source.

import { allocate } from "../../memory/allocate.ts";
import { grow } from "../../memory/arrays.ts";
import { damaged } from "./damage.ts";
import { AdaptiveNumbers } from "./numbers.ts";
import type { BitCoder } from "./range-coder.ts";

export const MIN_REPEAT = 16;
/** The encoder gives a distance as a change from the last one when that is smaller than this. */
const NEAR = 256;

export function encodeRepeats(coder: BitCoder, repeats: Uint32Array): void {
  new AdaptiveNumbers().code(coder, repeats.length / 3);
  const codes = new RepeatCodes();
  for (let at = 0; at < repeats.length; at += 3) codes.code(coder, repeats, at);
}

/** Repeats that lie within a block of `length` bytes, each after the start of its source. */
export function decodeRepeats(coder: BitCoder, length: number): Uint32Array {
  const count = new AdaptiveNumbers().code(coder, 0);
  if (count * MIN_REPEAT > length) throw damaged("a block has more repeats than it has room for");
  const codes = new RepeatCodes();
  let repeats = new Uint32Array(0);
  for (let at = 0, position = 0; at < 3 * count; at += 3) {
    repeats = grow(repeats, at + 3, 3 * count);
    codes.code(coder, repeats, at);
    position += repeats[at];
    if (repeats[at + 2] > position) throw damaged("a repeat's source lies before its block");
    position += repeats[at + 1];
    if (position > length) throw damaged("a repeat runs past the end of its block");
  }
  return repeats;
}

class RepeatCodes {
  private readonly changes = new AdaptiveNumbers();
  private readonly distances = new AdaptiveNumbers();
  /** For repeats at the last one's distance, and for the others. */
  private readonly gaps = [new AdaptiveNumbers(), new AdaptiveNumbers()];
  private readonly lengths = [new AdaptiveNumbers(), new AdaptiveNumbers()];
  private distance = 1;

  /** Codes the repeat at `at`. A decoder fills it in. */
  code(coder: BitCoder, repeats: Uint32Array, at: number): void {
    const step = repeats[at + 2] - this.distance;
    // 0 is for a distance in full. 1, 2, 3, 4, 5… are for the steps 0, 1, −1, 2, −2…
    const change = this.changes.code(coder, Math.abs(step) >= NEAR ? 0 : step > 0 ? 2 * step : 1 - 2 * step);
    if (change === 0) this.distance = this.distances.code(coder, repeats[at + 2] - 1) + 1;
    else this.distance += change % 2 === 0 ? change / 2 : (1 - change) / 2;
    const kind = change === 1 ? 0 : 1;
    const gap = this.gaps[kind].code(coder, repeats[at]);
    const length = this.lengths[kind].code(coder, repeats[at + 1] - MIN_REPEAT) + MIN_REPEAT;
    if (this.distance < 1 || Math.max(this.distance, length) >= 2 ** 32)
      throw damaged("a repeat is out of range");
    repeats[at] = gap;
    repeats[at + 1] = length;
    repeats[at + 2] = this.distance;
  }
}

/** How many bytes of a block of `length` lie outside its repeats. */
export function countLiterals(repeats: Uint32Array, length: number): number {
  let literals = length;
  for (let at = 1; at < repeats.length; at += 3) literals -= repeats[at];
  return literals;
}

/** The bytes of `block` outside its repeats, in a new array. */
export function removeRepeats(block: Uint8Array, repeats: Uint32Array): Uint8Array<ArrayBuffer> {
  const literals = allocate(Uint8Array, countLiterals(repeats, block.length));
  let from = 0;
  let to = 0;
  for (let at = 0; at < repeats.length; at += 3) {
    literals.set(block.subarray(from, from + repeats[at]), to);
    to += repeats[at];
    from += repeats[at] + repeats[at + 1];
  }
  literals.set(block.subarray(from), to);
  return literals;
}

/** The block of `length` bytes, in a new array. */
export function restoreRepeats(
  literals: Uint8Array,
  repeats: Uint32Array,
  length: number,
): Uint8Array<ArrayBuffer> {
  const block = allocate(Uint8Array, length);
  let from = 0;
  let to = 0;
  for (let at = 0; at < repeats.length; at += 3) {
    for (const end = to + repeats[at]; to < end; ) block[to++] = literals[from++];
    // A repeat may overlap its source. Each copy doubles what the next may take.
    const source = to - repeats[at + 2];
    for (const end = to + repeats[at + 1]; to < end; ) {
      const count = Math.min(end - to, to - source);
      block.copyWithin(to, source, source + count);
      to += count;
    }
  }
  block.set(literals.subarray(from), to);
  return block;
}
