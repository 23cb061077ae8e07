import { checkLength } from "../../contract/limits.ts";
import type { Symbols, SymbolsLike } from "../arrays/symbols.ts";
import { invertColumn } from "../lf/decode.ts";
import { decodeFactors, WALK_SHARE } from "../lf/factors.ts";
import { alone, type Resumable } from "../runtime/resumable.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { resumableColumn, type SortOptions } from "../sais/sorter.ts";

export function bbwt<T extends Symbols>(
  text: T,
  workspace: Workspace,
  ownership?: Ownership,
): SymbolsLike<T> {
  return alone(resumableBbwt(text, workspace, ownership));
}

export function* resumableBbwt<T extends Symbols>(
  text: T,
  workspace: Workspace,
  options?: SortOptions,
): Resumable<SymbolsLike<T>> {
  checkLength(text.length);
  return (yield* resumableColumn({ symbols: text }, workspace, options)).last;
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
