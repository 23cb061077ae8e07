import { BbwtError } from "../../contract/errors.ts";
import { checkLength } from "../../contract/limits.ts";
import { portion, silent } from "../../contract/report.ts";
import type { Bwt } from "../../contract/results.ts";
import { release } from "../../memory/allocate.ts";
import { createBits, setBit } from "../bits.ts";
import { spellFactors } from "../inverse/factors.ts";
import { lastToFirst, restoreSymbols } from "../inverse/last-to-first.ts";
import { lastColumn } from "../sorting/sorter.ts";
import { DEFAULT_TUNING } from "../sorting/tuning.ts";
import { allocateLike, copySymbols, type Symbols, type SymbolsLike, type Work } from "../symbols.ts";
import { padAsCycle } from "./padding.ts";

export function bwt<T extends Symbols>(text: T, work: Work = {}): Bwt<SymbolsLike<T>> {
  const n = text.length;
  const padded = padAsCycle(text);
  const { padding, trailing } = padded;
  if (work.consume) release(text);
  if (trailing === n) return { bytes: allocateLike(text, n), primaryIndex: n };

  const watched = createBits(padded.symbols.length);
  for (let position = 0; position <= padding; position++) setBit(watched, position);
  const { last, rows } = lastColumn(padded, { ...work, consume: true }, watched);

  // Row 0 starts the padding, and stands for the `$` or the first trailing zero. The other rows of the
  // padding go, and so does the text's own, where the `$` stood. They ascend with their positions.
  const bytes = allocateLike(text, n);
  for (let dropped = 0; dropped <= padding; dropped++) {
    const from = dropped === 0 ? 0 : rows[dropped] + 1;
    const to = dropped < padding ? rows[dropped + 1] : last.length;
    copySymbols(last, from, to, bytes, trailing + from - dropped);
  }
  const primaryIndex = trailing + rows[padding] - (padding - 1);
  release(last);
  return { bytes, primaryIndex };
}

export function inverseBwt<T extends Symbols>(
  { bytes, primaryIndex }: Bwt<T>,
  { report = silent, consume, tuning = DEFAULT_TUNING }: Work = {},
): SymbolsLike<T> {
  const n = bytes.length;
  checkLength(n);
  if (!Number.isInteger(primaryIndex) || primaryIndex < Math.min(n, 1) || primaryIndex > n) {
    throw notABwt(`primaryIndex is ${primaryIndex}, and must be from ${Math.min(n, 1)} to ${n}`);
  }
  if (n === 0) return allocateLike(bytes, 0);
  const lf = lastToFirst(bytes, portion(report, 0, 0.2), primaryIndex);
  if (consume) release(bytes);
  const { text: withSentinel, cycleCount } = spellFactors(lf, tuning.cutBits, portion(report, 0.2, 1));
  if (cycleCount !== 1) throw notABwt(`no text has these bytes with primaryIndex ${primaryIndex}`);
  const text = allocateLike(withSentinel, n);
  text.set(withSentinel.subarray(1));
  release(withSentinel);
  return restoreSymbols(lf, text, bytes);
}

function notABwt(cause: string): BbwtError {
  return new BbwtError("invalid-input", `This is not a BWT: ${cause}. Pass both as bwt() returned them.`);
}
