import { exceeds, type int, leadingZeros, least, scratch, type Words } from "../runtime/portable.ts";

/** 32-bit keys and their items, with as much spare room. */
export interface KeyBuffers {
  keys: Words;
  items: Words;
  spareKeys: Words;
  spareItems: Words;
}

const INSERTION_LIMIT = 24;
const MAX_DIGIT_BITS = 11;
const digitCounts = /* @__PURE__ */ scratch(1 << MAX_DIGIT_BITS);

/** Sorts the keys `from..to` with their items, stably and in linear time. */
export function sortKeys(buffers: KeyBuffers, from: int, to: int): void {
  if (to - from > INSERTION_LIMIT) sortRoughly(buffers, from, to);
  insertionSort(buffers.keys, buffers.items, from, to);
}

/** Radix sort from the highest bit that differs, until every key is close to its place. */
function sortRoughly(buffers: KeyBuffers, from: int, to: int): void {
  const keys = buffers.keys;
  const width = differingBits(keys, from, to);
  if (width === 0) return;
  const digitBits = least(least(width, MAX_DIGIT_BITS), 32 - leadingZeros(to - from));
  const shift = width - digitBits;
  const largest = distribute(buffers, from, to, shift, (1 << digitBits) - 1);
  if (shift === 0 || largest <= INSERTION_LIMIT) return;
  for (let first = from; first + INSERTION_LIMIT < to; ) {
    const prefix = keys[first] >>> shift;
    let end = first + INSERTION_LIMIT;
    if (keys[end] >>> shift !== prefix) {
      // Too short to need sorting, as is each bucket that ends before `end`.
      const last = keys[end] >>> shift;
      for (first = end; keys[first - 1] >>> shift === last; ) first--;
      continue;
    }
    while (end < to && keys[end] >>> shift === prefix) end++;
    sortRoughly(buffers, first, end);
    first = end;
  }
}

/** One counting sort by a digit. Returns a bound, at most twice too high, on the largest bucket. */
function distribute(buffers: KeyBuffers, from: int, to: int, shift: int, mask: int): int {
  const keys = buffers.keys;
  const items = buffers.items;
  const spareKeys = buffers.spareKeys;
  const spareItems = buffers.spareItems;
  const counts = digitCounts;
  for (let digit = 0; digit <= mask; digit++) counts[digit] = 0;
  for (let i = from; i < to; i++) {
    const key = keys[i];
    counts[(key >>> shift) & mask]++;
    spareKeys[i] = key;
    spareItems[i] = items[i];
  }
  let largest = 0;
  for (let digit = 0, start = from; digit <= mask; digit++) {
    const count = counts[digit];
    counts[digit] = start;
    start += count;
    largest |= count;
  }
  for (let i = from; i < to; i++) {
    const key = spareKeys[i];
    const digit = (key >>> shift) & mask;
    const target = counts[digit];
    counts[digit] = target + 1;
    keys[target] = key;
    items[target] = spareItems[i];
  }
  return largest;
}

/** The number of low bits above which all these keys agree. */
function differingBits(keys: Words, from: int, to: int): int {
  const first = keys[from];
  let differences = 0;
  for (let i = from + 1; i < to; i++) differences |= keys[i] ^ first;
  return 32 - leadingZeros(differences);
}

function insertionSort(keys: Words, items: Words, from: int, to: int): void {
  for (let i = from + 1; i < to; i++) {
    const key = keys[i];
    if (!exceeds(keys[i - 1], key)) continue;
    const item = items[i];
    let j = i;
    do {
      keys[j] = keys[j - 1];
      items[j] = items[j - 1];
    } while (--j > from && exceeds(keys[j - 1], key));
    keys[j] = key;
    items[j] = item;
  }
}
