import { checkLength } from "../../contract/limits.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { sortRotations } from "../sorting/sorter.ts";
import type { Symbols, Work } from "../symbols.ts";
import { padAsCycle } from "./padding.ts";

export function circularSuffixArray(text: Symbols, work: Work = {}): Uint32Array<ArrayBuffer> {
  checkLength(text.length);
  return sortRotations({ symbols: text }, work);
}

export function suffixArray(text: Symbols, work: Work = {}): Uint32Array<ArrayBuffer> {
  const n = text.length;
  const padded = padAsCycle(text);
  const { padding, trailing } = padded;
  if (work.consume) release(text);
  const rotations = sortRotations(padded, { ...work, consume: true });
  release(padded.symbols);
  const suffixes = allocate(Uint32Array, n);
  for (let row = 0; row < trailing; row++) suffixes[row] = n - 1 - row;
  for (let i = 0, row = trailing; i < rotations.length; i++) {
    if (rotations[i] >= padding) suffixes[row++] = rotations[i] - padding;
  }
  release(rotations);
  return suffixes;
}
