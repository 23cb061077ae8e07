import { BbwtError } from "../../contract/errors.ts";
import { checkLength } from "../../contract/limits.ts";
import type { Bwt } from "../../contract/results.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { nextBit } from "../arrays/bits.ts";
import { copySymbols, type Symbols, type SymbolsLike } from "../arrays/symbols.ts";
import { invertColumn } from "../lf/decode.ts";
import { WALK_SHARE } from "../lf/factors.ts";
import { Layout } from "../lf/layout.ts";
import { markRow } from "../lf/mapping.kernel.ts";
import { releaseMapping } from "../lf/mapping.ts";
import { END_ROW, SEGMENT_WORDS } from "../lf/walk.kernel.ts";
import { alone, type Resumable } from "../runtime/resumable.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { heapBytesFor } from "../sais/memory.ts";
import { resumableColumn, type SortOptions } from "../sais/sorter.ts";
import { padAsCycle, paddingToRequest, planPadding } from "./padding.ts";

export function bwt<T extends Symbols>(
  text: T,
  workspace: Workspace,
  ownership?: Ownership,
): Bwt<SymbolsLike<T>> {
  return alone(resumableBwt(text, workspace, ownership));
}

export function* resumableBwt<T extends Symbols>(
  text: T,
  outer: Workspace,
  { consume, helpers }: SortOptions = {},
): Resumable<Bwt<SymbolsLike<T>>> {
  const n = text.length;
  const plan = planPadding(text);
  const { padding, trailing, length } = plan;
  if (trailing === n) return { bytes: allocateLike(text, n, outer), primaryIndex: n };

  const heapBytes = heapBytesFor({ length, BYTES_PER_ELEMENT: text.BYTES_PER_ELEMENT }, 2, outer);
  return yield* outer.inHeap(heapBytes, function* (workspace) {
    const cycle = padAsCycle(text, plan, workspace);
    const requested = paddingToRequest(text, plan, workspace);
    if (consume) workspace.release(text);
    const { last, rows } = yield* resumableColumn(cycle, workspace, { consume: true, requested, helpers });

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
  outer: Workspace,
  { consume }: Ownership = {},
): SymbolsLike<T> {
  const n = bytes.length;
  checkLength(n);
  if (!Number.isInteger(primaryIndex) || primaryIndex < Math.min(n, 1) || primaryIndex > n) {
    throw notABwt(`primaryIndex is ${primaryIndex}, and must be from ${Math.min(n, 1)} to ${n}`);
  }
  if (n === 0) return allocateLike(bytes, 0, outer);
  const options = { consume, ownStarts: 1, sentinelRow: primaryIndex };
  return invertColumn(bytes, outer, options, (walk, workspace, createText) => {
    // The text runs from row 0, which starts with the sentinel, back to the row that ends with it.
    markRow(walk.mapping, primaryIndex);
    walk.addStart(0);
    walk.addCuts();
    walk.run(workspace.stage(0, WALK_SHARE), "inverting");
    releaseMapping(walk.mapping, workspace);
    for (let at = END_ROW; at < walk.segmentCount * SEGMENT_WORDS; at += SEGMENT_WORDS) {
      if (walk.segments[at] === primaryIndex) walk.segments[at] = 0;
    }
    const layout = new Layout(walk);
    if (layout.layCycle(0, 0, n) !== n)
      throw notABwt(`no text has these bytes with primaryIndex ${primaryIndex}`);
    const text = createText();
    layout.play(text, workspace.stage(WALK_SHARE, 1).report);
    walk.release();
    return text;
  });
}

function notABwt(cause: string): BbwtError {
  return new BbwtError("invalid-input", `This is not a BWT: ${cause}. Pass both as bwt() returned them.`);
}
