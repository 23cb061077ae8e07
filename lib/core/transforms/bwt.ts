import { BbwtError } from "../../contract/errors.ts";
import { checkLength } from "../../contract/limits.ts";
import { portion } from "../../contract/report.ts";
import type { Bwt } from "../../contract/results.ts";
import { release } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { nextBit } from "../arrays/bits.ts";
import { copySymbols, type Symbols, type SymbolsLike } from "../arrays/symbols.ts";
import { spellFactors } from "../lf/factors.ts";
import { lastToFirst, restoreSymbols } from "../lf/last-to-first.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { heapBytesFor } from "../sais/memory.ts";
import { lastColumn } from "../sais/sorter.ts";
import { padAsCycle, paddingToRequest, planPadding } from "./padding.ts";

export function bwt<T extends Symbols>(
  text: T,
  outer: Workspace,
  { consume }: Ownership = {},
): Bwt<SymbolsLike<T>> {
  const n = text.length;
  const plan = planPadding(text);
  const { padding, trailing, length } = plan;
  if (trailing === n) return { bytes: allocateLike(text, n, outer), primaryIndex: n };

  const heapBytes = heapBytesFor({ length, BYTES_PER_ELEMENT: text.BYTES_PER_ELEMENT }, 2, outer);
  return outer.withHeap(heapBytes, (workspace) => {
    const cycle = padAsCycle(text, plan, workspace);
    const requested = paddingToRequest(text, plan, workspace);
    if (consume) workspace.release(text);
    const { last, rows } = lastColumn(cycle, workspace, { consume: true, requested });

    // Row 0 starts the padding, and stands for the `$` or the first trailing zero. The other rows of the
    // padding go, and so does the text's own, where the `$` stood. They ascend with their positions.
    const bytes = allocateLike(text, n, outer);
    let [from, filled] = [0, trailing];
    for (let i = 0, position = 1; i < rows.length; i++) {
      const next = position === padding ? position + 1 : nextBit(requested, position + 1);
      copySymbols(last, from, rows[i], bytes, filled);
      filled += rows[i] - from;
      from = rows[i] + next - position;
      position = next;
    }
    copySymbols(last, from, last.length, bytes, filled);
    workspace.release(last, requested);
    return { bytes, primaryIndex: filled };
  });
}

export function inverseBwt<T extends Symbols>(
  { bytes, primaryIndex }: Bwt<T>,
  { report, tuning }: Workspace,
  { consume }: Ownership = {},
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
