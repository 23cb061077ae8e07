import { checkLength } from "../../contract/limits.ts";
import { portion } from "../../contract/report.ts";
import type { LyndonFactorization } from "../../contract/results.ts";
import { allocate } from "../../memory/allocate.ts";
import type { Symbols } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { forEachFactor } from "./duval.ts";

/** Factorizes twice, first to count, so that the result is the only memory that it takes. */
export function lyndonFactorization(text: Symbols, { report }: Workspace): LyndonFactorization {
  checkLength(text.length);
  let distinct = 0;
  forEachFactor(text, () => distinct++, portion(report, 0, 0.5));
  const starts = allocate(Uint32Array, distinct);
  const lengths = allocate(Uint32Array, distinct);
  const counts = allocate(Uint32Array, distinct);
  let factor = 0;
  const record = (start: number, length: number, count: number): void => {
    starts[factor] = start;
    lengths[factor] = length;
    counts[factor++] = count;
  };
  forEachFactor(text, record, portion(report, 0.5, 1));
  return { starts, lengths, counts };
}
