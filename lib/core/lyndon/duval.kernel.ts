/**
 * Duval's algorithm, in composed form. The factor at `start` ends at the first position whose suffix
 * is smaller than its own; how far the two suffixes agree says how often the factor repeats.
 */
import { setBit } from "../arrays/bits.kernel.ts";
import { commonBytes, type Ints, type int, least, skipGreater, type View } from "../runtime/portable.ts";

/** A factorization of bytes under way. */
export interface FactorSearch {
  text: View;
  length: int;
  start: int;
  /** No suffix between `start` and this one is smaller than the one at `start`. */
  rival: int;
}

/** Moves `rival` towards the end of the factor. There, returns how far the two suffixes agree; past `pause`, −1. */
export function seekFactorEnd(search: FactorSearch, pause: int): int {
  const text = search.text;
  const length = search.length;
  const start = search.start;
  let rival = search.rival;
  while (rival <= pause) {
    rival = skipGreater(text, start, rival, least(length, pause + 32));
    const common = commonBytes(text, start, rival, length - rival);
    if (rival + common === length || text.getUint8(rival + common) < text.getUint8(start + common)) {
      search.rival = rival;
      return common;
    }
    rival += common + 1;
  }
  search.rival = rival;
  return -1;
}

/** Marks the start of each factor that ends by `pause`, and of its copies. */
export function markFactors(search: FactorSearch, starts: Ints, pause: int): void {
  while (search.start < search.length) {
    const common = seekFactorEnd(search, pause);
    if (common < 0) return;
    const period = search.rival - search.start;
    const lastCopy = search.start + common;
    let copy = search.start;
    for (; copy <= lastCopy; copy += period) setBit(starts, copy);
    search.start = copy;
    search.rival = copy + 1;
  }
}
