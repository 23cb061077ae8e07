import { checkLength } from "../../contract/limits.ts";
import type { Symbols, SymbolsLike } from "../arrays/symbols.ts";
import { invertColumn } from "../lf/decode.ts";
import { decodeFactors, WALK_SHARE } from "../lf/factors.ts";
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
  outer: Workspace,
  ownership: Ownership = {},
): SymbolsLike<T> {
  checkLength(last.length);
  return invertColumn(last, outer, ownership, (walk, workspace, createText) => {
    walk.addCuts();
    walk.run(workspace.stage(0, WALK_SHARE), "inverting");
    return decodeFactors(walk, workspace.stage(WALK_SHARE, 1), createText);
  });
}
