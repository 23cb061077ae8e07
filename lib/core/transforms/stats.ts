import type { Stats } from "../../contract/results.ts";
import { rankSymbols } from "../arrays/alphabet.ts";
import { countBytes } from "../arrays/counting.ts";
import { isBytes, type Symbols } from "../arrays/symbols.ts";
import { forEachFactor } from "../lyndon/duval.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { heapBytesFor } from "../sais/memory.ts";
import { bbwt } from "./bbwt.ts";
import { bwt } from "./bwt.ts";
import { planPadding } from "./padding.ts";
import { countRuns } from "./runs.ts";

export function stats(text: Symbols, outer: Workspace, ownership?: Ownership): Stats {
  const { length, BYTES_PER_ELEMENT } = text;
  const padded = { length: Math.max(length, planPadding(text).length), BYTES_PER_ELEMENT };
  // Both sorts share one heap, so the second reuses the pages of the first.
  return outer.withHeap(heapBytesFor(padded, 2, outer), (workspace) => {
    const bbwtRuns = countRunsAndRelease(bbwt(text, workspace.stage(0, 0.49)), workspace);
    const alphabetSize = countDistinct(text, workspace);
    let factors = 0;
    let distinctFactors = 0;
    forEachFactor(text, (_start, _length, count) => {
      factors += count;
      distinctFactors++;
    });
    const bwtRuns = countRunsAndRelease(bwt(text, workspace.stage(0.51, 1), ownership).bytes, workspace);
    return { length, alphabetSize, factors, distinctFactors, bbwtRuns, bwtRuns };
  });
}

function countDistinct(text: Symbols, workspace: Workspace): number {
  if (isBytes(text)) return countBytes(text, workspace).filter((count) => count > 0).length;
  const { ranks, alphabet } = rankSymbols(text, workspace);
  const { length } = alphabet;
  workspace.release(ranks, alphabet);
  return length;
}

function countRunsAndRelease(column: Symbols, workspace: Workspace): number {
  const runs = countRuns(column);
  workspace.release(column);
  return runs;
}

/** The BBWT permutes the strings of each length, so repeating it leads back to the text. */
export function bbwtOrder(text: Symbols, limit: number, workspace: Workspace): number | undefined {
  let current = text;
  for (let order = 1; order <= limit; order++) {
    current = bbwt(current, workspace, { consume: order > 1 });
    if (current.every((symbol, i) => symbol === text[i])) return order;
  }
  return undefined;
}
