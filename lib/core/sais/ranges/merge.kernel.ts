/** Drops from a dictionary, which is those of several parses end to end, the later copies of its substrings. */
import { commonBytes, imul, type int, scratch, type View, type Words } from "../../runtime/portable.ts";

/** Substrings that are kept move to the front of all three arrays. */
export interface DictionaryMerge {
  dictionary: View;
  begins: Words;
  frequencies: Words;
  count: int;
  byteLength: int;
  /** By hash, the last substring that was kept, plus one. A copy that is missed costs only time. */
  slots: Words;
  slotBits: int;
  /** By substring as it came, which of the kept ones it is. */
  kept: Words;
}

export const MERGE_BATCH = 256;
const touchedCopies = /* @__PURE__ */ scratch(MERGE_BATCH);

export function mergeSubstrings(merge: DictionaryMerge, from: int, to: int): void {
  const dictionary = merge.dictionary;
  const begins = merge.begins;
  const kept = merge.kept;
  const slots = merge.slots;
  for (let substring = from; substring < to; substring++) {
    // With its guard, a substring has four bytes at least. Three words of it tell most apart.
    const guard = begins[substring] - 1;
    const lastWord = begins[substring + 1] - 5;
    let hash = imul(dictionary.getInt32(guard, true) + lastWord - guard, 0x2c1b3c6d);
    hash = imul((hash ^ (hash >>> 15)) + dictionary.getInt32((guard + lastWord + 1) >>> 1, true), 0x85ebca6b);
    hash = imul((hash ^ (hash >>> 15)) + dictionary.getInt32(lastWord, true), 0x9e3779b1);
    kept[substring] = hash >>> (32 - merge.slotBits);
  }
  // These loops only load what the next will need, so that the misses overlap.
  for (let i = 0; i < to - from; i++) touchedCopies[i] = slots[kept[from + i]];
  for (let i = 0; i < to - from; i++) touchedCopies[i] = begins[touchedCopies[i]];
  for (let i = 0; i < to - from; i++) touchedCopies[i] = dictionary.getUint8(touchedCopies[i] - 1);
  for (let substring = from; substring < to; substring++) {
    const slot = kept[substring];
    const guard = begins[substring] - 1;
    const size = begins[substring + 1] - begins[substring];
    const earlier = slots[slot] - 1;
    // The last one that was kept ends where the next will start.
    const earlierSize =
      earlier < 0
        ? 0
        : (earlier + 1 < merge.count ? begins[earlier + 1] : merge.byteLength + 1) - begins[earlier];
    if (earlierSize === size && commonBytes(dictionary, begins[earlier] - 1, guard, size) === size) {
      merge.frequencies[earlier] += merge.frequencies[substring];
      kept[substring] = earlier;
      continue;
    }
    const count = merge.count;
    const end = merge.byteLength;
    if (end < guard)
      for (let i = 0; i < size; i++) dictionary.setUint8(end + i, dictionary.getUint8(guard + i));
    begins[count] = end + 1;
    merge.frequencies[count] = merge.frequencies[substring];
    slots[slot] = count + 1;
    kept[substring] = count;
    merge.count = count + 1;
    merge.byteLength = end + size;
  }
}
