import { sum } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { MERGE_BATCH } from "./merge.kernel.ts";
import type { Parse } from "./parse.ts";

/** The dictionaries of several parses as one, in which a few substrings may still stand twice. */
export interface MergedDictionary {
  /** Its first `byteLength` bytes hold `count` substrings, and `begins` has an entry after theirs. */
  dictionary: Uint8Array;
  byteLength: number;
  count: number;
  begins: Uint32Array;
  frequencies: Uint32Array;
  /** For each parse in turn, which of these each of its substrings is. */
  kept: Uint32Array;
}

export function mergeDictionaries(parses: Parse[], workspace: Workspace): MergedDictionary {
  const total = sum(Uint32Array.from(parses, (parse) => parse.begins.length));
  const kept = workspace.allocate(Uint32Array, total);
  const begins = workspace.allocate(Uint32Array, total + 1);
  const frequencies = workspace.allocate(Uint32Array, total);
  const dictionary = workspace.allocate(
    Uint8Array,
    sum(Uint32Array.from(parses, (parse) => parse.dictionary.length)),
  );
  let [first, offset] = [0, 0];
  for (const parse of parses) {
    dictionary.set(parse.dictionary, offset);
    frequencies.set(parse.frequencies, first);
    for (let i = 0; i < parse.begins.length; i++) {
      begins[first + i] = parse.begins[i] + offset;
      kept[first + i] = first + i;
    }
    first += parse.begins.length;
    offset += parse.dictionary.length;
  }
  begins[total] = offset + 1;
  if (parses.length === 1) return { dictionary, byteLength: offset, count: total, begins, frequencies, kept };

  const slotBits = 33 - Math.clz32(total);
  const slots = workspace.allocate(Uint32Array, 2 ** slotBits);
  const merge = {
    dictionary: viewOf(dictionary),
    begins,
    frequencies,
    count: 0,
    byteLength: 0,
    slots,
    slotBits,
    kept,
  };
  for (let from = 0; from < total; from += MERGE_BATCH) {
    workspace.kernels.mergeSubstrings(merge, from, Math.min(total, from + MERGE_BATCH));
  }
  workspace.release(slots);
  const { count, byteLength } = merge;
  begins[count] = byteLength + 1;
  return { dictionary, byteLength, count, begins, frequencies, kept };
}
