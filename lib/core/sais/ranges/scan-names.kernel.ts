/**
 * Makes items from names. A key is the start of a rotation in a prefix code that keeps order, so a frequent
 * name takes few of its bits. A name's first byte closes the LMS substring before it, and so needs no bits:
 * each first byte has a code of its own, and buckets of its own.
 */
import { previousBit } from "../../arrays/bits.kernel.ts";
import { copyPair, type int, least, rollKeys, scratch, type Words } from "../../runtime/portable.ts";
import { CODE_WORDS, numberAt, type PackedCycles } from "./compare.kernel.ts";
import {
  BEFORE,
  CURSOR,
  ITEM_WORDS,
  KEY_HIGH,
  KEY_LOW,
  placeBatch,
  SCAN_BATCH,
  type Scatter,
} from "./items.kernel.ts";

const LONGEST_CODE = 31;
/** The fields of a substring's first word in `codes`, above the length of its code. Its second word is that code. See `rollKeys`. */
export const BUCKET_SHIFT_FIELD = 6;
export const LAST_BYTE_FIELD = 12;
export const FIRST_BUCKET_FIELD = 20;
const batchCodes = /* @__PURE__ */ scratch(SCAN_BATCH * CODE_WORDS);

export interface Coding {
  codes: Words;
  /** By name: the number of its substring plus one, and the occurrences of all smaller names. */
  numbers: Words;
  below: Words;
  /** The fields that all names of one first byte share. */
  place: int;
}

/** Gives codes to the names `from..to`, which share the first `length` bits of `code`, by halving their occurrences. */
export function assignCodes(coding: Coding, from: int, to: int, code: int, length: int): void {
  if (to - from === 1) {
    const at = (coding.numbers[from] - 1) * CODE_WORDS;
    coding.codes[at] = coding.place | (coding.codes[at] << LAST_BYTE_FIELD) | (length > 0 ? length : 1);
    coding.codes[at + 1] = code;
    return;
  }
  const below = coding.below;
  // Neither half may have more names than it has bits left for.
  const most = 1 << (LONGEST_CODE - 1 - length);
  let low = to - least(most, to - from - 1);
  let high = from + least(most, to - from - 1);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (below[middle] - below[from] < below[to] - below[middle + 1]) low = middle + 1;
    else high = middle;
  }
  assignCodes(coding, from, low, code, length + 1);
  assignCodes(coding, low, to, code | (1 << (31 - length)), length + 1);
}

/**
 * Puts whole names in buckets, in place of the top bits of keys: the names `from..to`, which have one first byte and
 * their codes, from `bucket` on. A bucket is closed at `rows`. Returns the next free one.
 */
export function bucketNames(coding: Coding, from: int, to: int, sizes: Words, bucket: int, rows: int): int {
  for (let name = from; name < to; name++) {
    const frequency = coding.below[name + 1] - coding.below[name];
    if (sizes[bucket] > 0 && sizes[bucket] + frequency > rows) bucket++;
    sizes[bucket] += frequency;
    // A scan still adds the key's top bit, which is that of the name's code.
    const at = (coding.numbers[name] - 1) * CODE_WORDS;
    coding.codes[at] |=
      ((bucket - (coding.codes[at + 1] >>> 31)) << FIRST_BUCKET_FIELD) | (63 << BUCKET_SHIFT_FIELD);
  }
  return bucket + 1;
}

/** Goes on with a scan from right to left, over the positions `from..to`. */
export function scanNames(text: PackedCycles, scatter: Scatter, from: int, to: int): void {
  while (from < to) {
    if (scatter.cycleEnd === 0 || to === scatter.cycleStart) enterCycle(text, scatter, to);
    const first = to - least(SCAN_BATCH, least(to - from, to - scatter.cycleStart));
    listCodes(text, first, to);
    if (scatter.isCounting === 1) countKeys(scatter, to - first);
    else placeNames(text, scatter, first, to);
    to = first;
  }
}

/** What follows a cycle's end is its start. */
function enterCycle(text: PackedCycles, scatter: Scatter, end: int): void {
  const start = previousBit(text.starts, end - 1);
  let high = 0;
  let low = 0;
  for (let filled = 0, at = start; filled < 64; at = at + 1 < end ? at + 1 : start) {
    const entry = numberAt(text, at) * CODE_WORDS;
    const code = text.codes[entry + 1];
    if (filled >= 32) low |= code >>> (filled - 32);
    else {
      high |= code >>> filled;
      low |= (code << 1) << (31 - filled);
    }
    filled += text.codes[entry] & 31;
  }
  scatter.cycleStart = start;
  scatter.cycleEnd = end;
  scatter.key[KEY_HIGH] = high;
  scatter.key[KEY_LOW] = low;
}

/** Lists the codes of the positions `from..to`, in a loop so short that the misses overlap. */
function listCodes(text: PackedCycles, from: int, to: int): void {
  const view = text.view;
  const codes = text.codes;
  const width = text.width;
  const mask = ~(-1 << (width << 3));
  for (let i = 0, at = from * width, end = (to - from) * CODE_WORDS; i < end; i += CODE_WORDS, at += width)
    copyPair(codes, (view.getInt32(at, true) & mask) * CODE_WORDS, batchCodes, i);
}

/** `rollKeys`, but only as far as it takes to count the buckets. */
function countKeys(scatter: Scatter, count: int): void {
  const sizes = scatter.heads;
  let high = scatter.key[KEY_HIGH] | 0;
  for (let entry = (count - 1) * CODE_WORDS; entry >= 0; entry -= CODE_WORDS) {
    const place = batchCodes[entry];
    high = batchCodes[entry + 1] | (high >>> place);
    sizes[(place >>> FIRST_BUCKET_FIELD) + (high >>> (place >>> BUCKET_SHIFT_FIELD))]++;
  }
  scatter.key[KEY_HIGH] = high;
}

/** Before a rotation of substrings stands a substring, over the byte before that. */
function placeNames(text: PackedCycles, scatter: Scatter, from: int, to: int): void {
  const batch = scatter.batch;
  const buckets = scatter.buckets;
  const count = rollKeys(batchCodes, to - from, scatter.key, scatter.firstBucket, scatter.endBucket, batch);
  // The items come from right to left, so those that look back past the batch, and may wrap, are last.
  let plain = count;
  for (; plain > 0 && batch[(plain - 1) * ITEM_WORDS + CURSOR] < 2; plain--) {
    const item = (plain - 1) * ITEM_WORDS;
    const position = from + batch[item + CURSOR];
    const previous = (position > scatter.cycleStart ? position : scatter.cycleEnd) - 1;
    const second = (previous > scatter.cycleStart ? previous : scatter.cycleEnd) - 1;
    buckets[plain - 1] = batch[item + BEFORE];
    batch[item + BEFORE] = beforeOf(
      numberAt(text, previous),
      text.codes[numberAt(text, second) * CODE_WORDS],
    );
    batch[item + CURSOR] = position;
  }
  const view = text.view;
  const width = text.width;
  const mask = ~(-1 << (width << 3));
  for (let i = 0; i < plain; i++) {
    const item = i * ITEM_WORDS;
    const index = batch[item + CURSOR];
    const previous = view.getInt32((from + index - 1) * width, true) & mask;
    buckets[i] = batch[item + BEFORE];
    batch[item + BEFORE] = beforeOf(previous, batchCodes[(index - 2) * CODE_WORDS]);
    batch[item + CURSOR] = from + index;
  }
  placeBatch(scatter, count);
}

function beforeOf(previous: int, secondPlace: int): int {
  return (previous << 8) | ((secondPlace >>> LAST_BYTE_FIELD) & 255);
}
