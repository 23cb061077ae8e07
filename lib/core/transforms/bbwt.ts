import { checkLength } from "../../contract/limits.ts";
import { portion } from "../../contract/report.ts";
import type { Symbols, SymbolsLike } from "../arrays/symbols.ts";
import { spellFactors } from "../lf/factors.ts";
import { lastToFirst, restoreSymbols } from "../lf/last-to-first.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { lastColumn } from "../sais/sorter.ts";

export function bbwt<T extends Symbols>(
  text: T,
  workspace: Workspace,
  ownership?: Ownership,
): SymbolsLike<T> {
  checkLength(text.length);
  return lastColumn({ symbols: text }, workspace, ownership).last;
}

export function inverseBbwt<T extends Symbols>(
  last: T,
  workspace: Workspace,
  { consume }: Ownership = {},
): SymbolsLike<T> {
  checkLength(last.length);
  const lf = lastToFirst(last, portion(workspace.report, 0, 0.2));
  if (consume) workspace.release(last);
  return restoreSymbols(
    lf,
    spellFactors(lf, workspace.tuning.cutBits, portion(workspace.report, 0.2, 1)).text,
    last,
  );
}
