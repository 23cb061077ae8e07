/** Cuts a text into phrases at its triggers, and keeps one copy of each. ../column.ts has the terms. */
import {
  commonBytes,
  copyBytes,
  type Ints,
  imul,
  type int,
  OVERRUN,
  type View,
  type Words,
} from "../../../runtime/portable.ts";

/** A window is 12 letters, or 3 names. */
export const WINDOW_BYTES: int = 12;
export const NAME_BYTES: int = 4;
/** The threshold at which every window of letters is a trigger. */
export const HASH_RANGE: int = 1 << 30;

/** Distinct strings of bytes, numbered as they come. The caller sees to it that there is room. */
export interface Entries {
  /** The entries end to end, where each starts, and its hash. */
  bytes: View;
  starts: Words;
  hashes: Words;
  count: int;
  /** For each entry + 1, the entry + 1 that followed it last. */
  successors: Words;
  /** A hash table of entries + 1, with 2^`tableBits` slots. */
  table: Words;
  tableBits: int;
  /** How many slots were passed over. The caller clears it. */
  collisions: int;
}

/** A text that is being cut. All positions count bytes. */
export interface PhraseScan {
  text: View;
  /** 1 for letters, or `NAME_BYTES`. */
  stride: int;
  /** A window of letters is a trigger if its hash is below this. */
  threshold: int;
  /** The trigger at which the next phrase starts, the first window that has not been tested, and the text's end. */
  from: int;
  untested: int;
  to: int;
  /** The entry + 1 of the phrase before, or 0. */
  previous: int;
  /** The phrases that were cut: an entry, or for a loop its complement and then how often it came. */
  tokens: Ints;
  tokenCount: int;
}

/** The first trigger from `at` on that ends by `scan.to`, or else the first window from there on that does not. */
export function nextTrigger(scan: PhraseScan, at: int): int {
  const last = scan.to - WINDOW_BYTES;
  if (at > last) return at;
  if (scan.stride === NAME_BYTES) return nextLocalMinimum(scan.text, at, last);
  return nextLowHash(scan.text, at, last, scan.threshold);
}

/** A hash of the letters so far, which forgets each after 11 more. */
export function rollOn(rolling: int, letter: int): int {
  return ((rolling << 3) + letter) | 0;
}

/** Whether a window is a trigger, by the hashes before and after its last letter. In a run of one letter, each is. */
export function endsTrigger(before: int, after: int, threshold: int): boolean {
  return imul(after - before, 0x6b43a9b5) >>> 2 < threshold;
}

function nextLowHash(text: View, at: int, last: int, threshold: int): int {
  let rolling = 0;
  for (let i = at; i < at + WINDOW_BYTES - 1; i++) rolling = rollOn(rolling, text.getUint8(i));
  for (; at <= last; at++) {
    const next = rollOn(rolling, text.getUint8(at + WINDOW_BYTES - 1));
    if (endsTrigger(rolling, next, threshold)) break;
    rolling = next;
  }
  return at;
}

/** No name follows itself, so every cycle of two or more has a name whose hash is below both of its neighbours'. */
function nextLocalMinimum(text: View, at: int, last: int): int {
  let before = imul(text.getInt32(at, true), 0x61c88647);
  let here = imul(text.getInt32(at + NAME_BYTES, true), 0x61c88647);
  for (; at <= last; at += NAME_BYTES) {
    const after = imul(text.getInt32(at + 2 * NAME_BYTES, true), 0x61c88647);
    if (here < before && here < after) break;
    before = here;
    here = after;
  }
  return at;
}

/** Cuts each phrase that ends by `scan.to`. Most are the one that came last time, and need no search and no hash. */
export function cutPhrases(entries: Entries, scan: PhraseScan): void {
  const text = scan.text;
  const starts = entries.starts;
  const tokens = scan.tokens;
  const to = scan.to;
  let from = scan.from;
  let untested = scan.untested;
  let previous = scan.previous;
  let count = scan.tokenCount;
  while (true) {
    let entry = untested === from + scan.stride ? entries.successors[previous] - 1 : -1;
    let length = entry < 0 ? 0 : starts[entry + 1] - starts[entry];
    if (entry < 0 || length > to - from || !isEntry(entries, entry, text, from, length)) {
      untested = nextTrigger(scan, untested);
      if (untested > to - WINDOW_BYTES) break;
      length = untested + WINDOW_BYTES - from;
      entry = internEntry(entries, text, from, length);
      entries.successors[previous] = entry + 1;
    }
    const step = length - WINDOW_BYTES;
    const mayLoop = text.getInt32(from, true) === text.getInt32(from + step, true);
    const repeated = mayLoop ? commonBytes(text, from, from + step, to - from - step) : 0;
    if (repeated >= WINDOW_BYTES) {
      const times = ((repeated - WINDOW_BYTES) / step + 1) | 0;
      tokens[count++] = ~entry;
      tokens[count++] = times;
      from += times * step;
    } else {
      tokens[count++] = entry;
      from += step;
    }
    untested = from + scan.stride;
    previous = entry + 1;
  }
  scan.from = from;
  scan.untested = untested;
  scan.previous = previous;
  scan.tokenCount = count;
}

/** The entry that holds these bytes, which is added if it is new. `copyBytes` may overrun. */
export function internEntry(entries: Entries, text: View, from: int, length: int): int {
  const hash = hashOf(text, from, length);
  const starts = entries.starts;
  const mask = (1 << entries.tableBits) - 1;
  let slot = hash >>> (31 - entries.tableBits);
  for (; entries.table[slot] !== 0; slot = (slot + 1) & mask) {
    const entry = entries.table[slot] - 1;
    const isAlike = entries.hashes[entry] === hash && starts[entry + 1] - starts[entry] === length;
    if (isAlike && isEntry(entries, entry, text, from, length)) return entry;
    entries.collisions++;
  }
  const added = entries.count++;
  copyBytes(text, from, entries.bytes, starts[added], length);
  starts[added + 1] = starts[added] + length;
  entries.hashes[added] = hash;
  entries.table[slot] = added + 1;
  return added;
}

/** 31 bits. */
function hashOf(text: View, from: int, length: int): int {
  const end = from + length;
  let hash = length;
  let at = from;
  for (; at + 4 <= end; at += 4) hash = imul(hash ^ (hash >>> 15) ^ text.getInt32(at, true), 0x2c1b3c6d);
  for (; at < end; at++) hash = imul(hash ^ (hash >>> 15) ^ text.getUint8(at), 0x2c1b3c6d);
  return imul(hash ^ (hash >>> 15), 0x297a2d39) >>> 1;
}

/** Compares by way of a copy after the last entry, so that both lie in one view. It may read `OVERRUN` bytes further. */
function isEntry(entries: Entries, entry: int, text: View, from: int, length: int): boolean {
  const bytes = entries.bytes;
  const draft = entries.starts[entries.count];
  copyBytes(text, from, bytes, draft, length);
  return commonBytes(bytes, entries.starts[entry], draft, (length + OVERRUN - 1) & -OVERRUN) >= length;
}
