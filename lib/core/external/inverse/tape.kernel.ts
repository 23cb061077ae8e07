/** Copies the fragments of the tape to their places in a window of the text. */
import { bitAt, setBit } from "../../arrays/bits.kernel.ts";
import { type Ints, type int, least, scratch, type View } from "../../runtime/portable.ts";
import { END, RECORD_WORDS, STEPS, UNIT_BITS, WRAP, WRAPPED_END } from "./records.kernel.ts";
import { FRAGMENT_BYTES, FRAGMENT_SYMBOLS } from "./walk.kernel.ts";

/** The words of a placed record for the window at hand: the steps whose fragments have been read, and its `END` there. */
const STEPS_READ: int = 5;
const END_IN_WINDOW: int = 6;

/** No segment reaches a window from this many units away, and so many still fit in 31 bits. */
const FAR_UNITS: int = 110;

/** So many fragments have their cache misses at once. For each: where it is, its record, and then where it ends. */
const FRAGMENT_BATCH: int = 128;
const batchFragments = /* @__PURE__ */ scratch(FRAGMENT_BATCH + 1);
const batchPlaces = /* @__PURE__ */ scratch(FRAGMENT_BATCH);

/** A part of the text, of up to 1 GiB, while it is put together. */
export interface TextWindow {
  bytes: View;
  size: int;
  /** The two words of its place. */
  units: int;
  rest: int;
  /** A bit for each segment that may reach into it. Unlike the records, these mostly stay in the cache. */
  isNear: Ints;
}

/** The place at a record's `word`, from the window's start. */
function placeInWindow(window: TextWindow, records: Ints, word: int): int {
  const units = -least(FAR_UNITS, -least(FAR_UNITS, records[word] - window.units));
  return (units << UNIT_BITS) + records[word + 1] - window.rest;
}

export function findNear(window: TextWindow, records: Ints, from: int, to: int): void {
  for (let segment = from; segment < to; segment++) {
    const record = segment * RECORD_WORDS;
    const end = placeInWindow(window, records, record + END);
    if (records[record + WRAP] === 0 && (end <= 0 || end - records[record + STEPS] >= window.size)) continue;
    records[record + STEPS_READ] = 0;
    records[record + END_IN_WINDOW] = end;
    setBit(window.isNear, segment);
  }
}

/** Copies what the first `length` bytes of `fragments` hold of the window's text. */
export function placeFragments(window: TextWindow, records: Ints, fragments: View, length: int): void {
  const bytes = window.bytes;
  const isNear = window.isNear;
  for (let next = 0; next < length; ) {
    let count = 0;
    let touched = 0;
    while (next < length && 2 * count < FRAGMENT_BATCH) {
      const end = least(length, next + (FRAGMENT_BATCH - count) * FRAGMENT_BYTES);
      // A loop with no stores has more of its misses at once.
      for (let at = next; at < end; at += FRAGMENT_BYTES)
        touched ^= isNear[fragments.getInt32(at, true) >>> 9];
      for (; next < end; next += FRAGMENT_BYTES) {
        const segment = fragments.getInt32(next, true) >>> 4;
        batchFragments[count] = next;
        batchPlaces[count] = segment * RECORD_WORDS;
        count += bitAt(isNear, segment);
      }
    }
    for (let i = 0; i < count; i++) touched ^= records[batchPlaces[i]];
    count = findEnds(window, records, fragments, count);
    for (let i = 0; i < count; i++)
      touched ^= bytes.getUint8(batchPlaces[i] - 1) ^ bytes.getUint8(batchPlaces[i] - FRAGMENT_SYMBOLS);
    batchFragments[FRAGMENT_BATCH] = touched;
    for (let i = 0; i < count; i++) copyFragment(fragments, batchFragments[i], bytes, batchPlaces[i]);
  }
}

/** Keeps the fragments that lie in one run within the window, and returns how many. The others are copied at once. */
function findEnds(window: TextWindow, records: Ints, fragments: View, count: int): int {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const fragment = batchFragments[i];
    const record = batchPlaces[i];
    const step = records[record + STEPS_READ];
    const end = records[record + END_IN_WINDOW] - step;
    const symbols = fragments.getUint8(fragment) & 15;
    records[record + STEPS_READ] = step + symbols;
    const wrap = records[record + WRAP] - step;
    if (wrap <= 0 && end >= FRAGMENT_SYMBOLS && end <= window.size) {
      batchFragments[kept] = fragment;
      batchPlaces[kept++] = end;
      continue;
    }
    const wrappedEnd = placeInWindow(window, records, record + WRAPPED_END) - step;
    for (let back = 1; back <= symbols; back++) {
      const at = (back <= wrap ? wrappedEnd : end) - back;
      if (at >= 0 && at < window.size)
        window.bytes.setUint8(at, fragments.getUint8(fragment + FRAGMENT_BYTES - back));
    }
  }
  return kept;
}

/** Blends all three words in, so that no branch depends on how many symbols the fragment has. */
function copyFragment(fragments: View, fragment: int, bytes: View, end: int): void {
  const symbols = fragments.getUint8(fragment) & 15;
  for (let back = 4; back <= FRAGMENT_SYMBOLS; back += 4) {
    const others = 4 * least(4, back - least(back, symbols));
    const mask = (-1 << others) << others;
    const word =
      (bytes.getInt32(end - back, true) & ~mask) |
      (fragments.getInt32(fragment + FRAGMENT_BYTES - back, true) & mask);
    bytes.setInt32(end - back, word, true);
  }
}
