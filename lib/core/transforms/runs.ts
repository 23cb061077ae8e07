import { checkLength } from "../../contract/limits.ts";
import type { RunLengths } from "../../contract/results.ts";
import { allocateLike } from "../../memory/arrays.ts";
import type { Symbols, SymbolsLike } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** The number of runs of equal symbols. */
export function countRuns(text: Symbols): number {
  let runs = Math.min(1, text.length);
  for (let at = 1; at < text.length; at++) runs += Number(text[at] !== text[at - 1]);
  return runs;
}

export function runLengths<T extends Symbols>(text: T, workspace: Workspace): RunLengths<SymbolsLike<T>> {
  checkLength(text.length);
  const runs = countRuns(text);
  const symbols = allocateLike(text, runs, workspace);
  const lengths = workspace.allocate(Uint32Array, runs);
  for (let run = 0, at = 0; run < runs; run++) {
    const start = at++;
    while (at < text.length && text[at] === text[start]) at++;
    symbols[run] = text[start];
    lengths[run] = at - start;
  }
  return { symbols, lengths };
}
