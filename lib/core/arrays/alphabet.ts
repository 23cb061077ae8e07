import { BbwtError } from "../../contract/errors.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { KeySorter } from "./key-sort.ts";
import type { Symbols } from "./symbols.ts";

/** A text of wide symbols, each replaced with its rank among the distinct ones. */
export interface Ranked {
  ranks: Uint32Array;
  /** The distinct symbols, ascending. */
  alphabet: Uint32Array;
}

/** Positions among ranks keep their top bit for a mark. */
const MAX_WIDE_LENGTH = 2 ** 31 - 1;

/** Ranks by radix sort, so that memory follows the length and not the largest value. */
export function rankSymbols(text: Symbols, workspace: Workspace): Ranked {
  const n = text.length;
  if (n > MAX_WIDE_LENGTH) {
    throw new BbwtError(
      "too-large",
      `The input has ${n} symbols, and the limit for 16 and 32 bits is ${MAX_WIDE_LENGTH}. Split it into parts.`,
    );
  }
  const sorter = new KeySorter(n, workspace);
  const { keys, items } = sorter;
  keys.set(text);
  for (let i = 0; i < n; i++) items[i] = i;
  sorter.sort(0, n);
  const ranks = workspace.allocate(Uint32Array, n);
  let distinct = 0;
  for (let i = 0; i < n; i++) {
    if (i === 0 || keys[i] !== keys[distinct - 1]) keys[distinct++] = keys[i];
    ranks[items[i]] = distinct - 1;
  }
  const alphabet = workspace.allocate(Uint32Array, distinct);
  alphabet.set(keys.subarray(0, distinct));
  sorter.release();
  return { ranks, alphabet };
}
