import { checkLength } from "../../contract/limits.ts";
import type { Symbols } from "../arrays/symbols.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { sortRotations } from "../sais/sorter.ts";
import { padAsCycle, planPadding } from "./padding.ts";

export function circularSuffixArray(
  text: Symbols,
  workspace: Workspace,
  ownership?: Ownership,
): Uint32Array<ArrayBuffer> {
  checkLength(text.length);
  return sortRotations({ symbols: text }, workspace, ownership);
}

export function suffixArray(
  text: Symbols,
  workspace: Workspace,
  { consume }: Ownership = {},
): Uint32Array<ArrayBuffer> {
  const n = text.length;
  const plan = planPadding(text);
  const { padding, trailing } = plan;
  const cycle = padAsCycle(text, plan, workspace);
  if (consume) workspace.release(text);
  const rotations = sortRotations(cycle, workspace, { consume: true });
  const suffixes = workspace.allocate(Uint32Array, n);
  for (let row = 0; row < trailing; row++) suffixes[row] = n - 1 - row;
  for (let i = 0, row = trailing; i < rotations.length; i++) {
    if (rotations[i] >= padding) suffixes[row++] = rotations[i] - padding;
  }
  workspace.release(rotations);
  return suffixes;
}
