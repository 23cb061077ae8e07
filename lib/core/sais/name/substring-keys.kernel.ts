/**
 * Cuts LMS substrings into sort keys. A key packs the next `step` symbols, padded with ones, above a bit
 * that says that the substring ends there. So a substring sorts after its extensions, as it must: its
 * closing symbol is S, and the same symbol in an extension is L.
 */
import { bitAt, nextBitBefore, previousBit } from "../../arrays/bits.kernel.ts";
import {
  commonBytes,
  type Ints,
  imul,
  type int,
  least,
  scratch,
  type View,
  type Words,
} from "../../runtime/portable.ts";

/** Substrings to be sorted: those of a level, where they stand, or those of a dictionary. */
export interface SubstringSource {
  /** The bytes in a symbol. If that is 4, `names` shows the same memory as `bytes`. */
  width: int;
  bytes: View;
  names: Words;
  length: int;
  symbolBits: int;
  /** How many symbols a key holds. */
  step: int;
  /** Where each substring begins. Unless substring k wraps, it is closed at `begins[k + 1] − gap`. */
  begins: Words;
  gap: int;
  /** Substring k wraps if bit k + 1 is set. */
  nameStarts: Ints;
  /** The starts of the cycles, for the substrings that wrap. */
  starts: Ints;
}

/** Enough loads for their misses to overlap, and few enough that their pages stay mapped. */
const BLOCK = 256;
const firstSymbols = /* @__PURE__ */ scratch(BLOCK);

/**
 * Fills `leads`, from its start, with the first `depth` symbols of the substrings `from..to`. Only bytes
 * allow two.
 */
export function loadLeads(source: SubstringSource, from: int, to: int, depth: int, leads: Words): void {
  const begins = source.begins;
  const bytes = source.bytes;
  const names = source.names;
  const shift = 16 - 8 * depth;
  if (source.width === 4) for (let k = from; k < to; k++) leads[k - from] = names[begins[k]];
  else {
    for (let k = from; k < to; k++) {
      const at = begins[k];
      leads[k - from] = ((bytes.getUint8(at) << 8) | bytes.getUint8(at + 1)) >>> shift;
    }
  }
}

/** Fills `keys` for the first `count` substrings of `items`, none of which may end before `depth`. */
export function loadKeys(source: SubstringSource, items: Words, keys: Words, count: int, depth: int): void {
  const begins = source.begins;
  for (let from = 0; from < count; from += BLOCK) {
    const to = least(count, from + BLOCK);
    // Each kind of miss has a short loop of its own.
    for (let i = from; i < to; i++) keys[i] = begins[items[i]] + depth;
    if (source.width === 4) loadNameKeys(source, items, keys, from, to, depth);
    else loadByteKeys(source, items, keys, from, to, depth);
  }
}

function loadByteKeys(
  source: SubstringSource,
  items: Words,
  keys: Words,
  from: int,
  to: int,
  depth: int,
): void {
  const bytes = source.bytes;
  const begins = source.begins;
  const gap = source.gap;
  const nameStarts = source.nameStarts;
  const lastWord = source.length - 4;
  const warmed = firstSymbols;
  for (let i = from; i < to; i++) {
    if (keys[i] <= lastWord) warmed[i - from] = bytes.getUint8(keys[i]);
  }
  for (let i = from; i < to; i++) {
    const substring = items[i];
    const at = keys[i];
    if (bitAt(nameStarts, substring + 1) === 1 || at > lastWord) {
      keys[i] = keyOf(source, substring, depth);
      continue;
    }
    // `left` bytes follow the key's first. The mask covers the others, and the end bit if they fit.
    const left = least(begins[substring + 1] - gap - at, 3);
    keys[i] = ((bytes.getInt32(at) >>> 7) & ~1) | (0x1ffff >>> (left << 3));
  }
}

function loadNameKeys(
  source: SubstringSource,
  items: Words,
  keys: Words,
  from: int,
  to: int,
  depth: int,
): void {
  const names = source.names;
  const begins = source.begins;
  const gap = source.gap;
  const nameStarts = source.nameStarts;
  const step = source.step;
  const symbolBits = source.symbolBits;
  // Cuts a dictionary's guards down to size.
  const mask = ~(-1 << symbolBits);
  const lastKey = source.length - step;
  const firsts = firstSymbols;
  for (let i = from; i < to; i++) {
    if (keys[i] <= lastKey) firsts[i - from] = names[keys[i]];
  }
  for (let i = from; i < to; i++) {
    const substring = items[i];
    const at = keys[i];
    if (bitAt(nameStarts, substring + 1) === 1 || at > lastKey) {
      keys[i] = keyOf(source, substring, depth);
      continue;
    }
    let key = firsts[i - from];
    for (let offset = 1; offset < step; offset++) key = (key << symbolBits) | (names[at + offset] & mask);
    const spare = (at + step - 1 - (begins[substring + 1] - gap)) | 0;
    const ends = ~spare >> 31;
    keys[i] = (key << 1) | (~(-2 << imul(spare, symbolBits)) & ends);
  }
}

/**
 * For how many symbols from `depth`, up to `limit` and short of its closing one, `substring` agrees with
 * `model`.
 */
export function agreement(source: SubstringSource, model: int, substring: int, depth: int, limit: int): int {
  const at = source.begins[substring] + depth;
  const wraps = bitAt(source.nameStarts, substring + 1) === 1;
  const closing = wraps
    ? nextBitBefore(source.starts, at, at + limit)
    : source.begins[substring + 1] - source.gap;
  const shift = source.width >>> 1;
  const size = least(limit, closing - at) << shift;
  return (
    commonBytes(source.bytes, (source.begins[model] + depth) * source.width, at * source.width, size) >>>
    shift
  );
}

/** Any key, a symbol at a time: for substrings that wrap or lie at the very end. */
function keyOf(source: SubstringSource, substring: int, depth: int): int {
  const wraps = bitAt(source.nameStarts, substring + 1) === 1;
  let key = 0;
  let ended = false;
  for (let offset = 0, at = source.begins[substring] + depth; offset < source.step; offset++, at++) {
    key <<= source.symbolBits;
    if (ended) key |= ~(-1 << source.symbolBits);
    else {
      ended = wraps ? bitAt(source.starts, at) === 1 : at === source.begins[substring + 1] - source.gap;
      const position = wraps && ended ? previousBit(source.starts, at - 1) : at;
      key |= source.width === 4 ? source.names[position] : source.bytes.getUint8(position);
    }
  }
  return (key << 1) | (ended ? 1 : 0);
}
