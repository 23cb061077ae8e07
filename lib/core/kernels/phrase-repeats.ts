/**
 * Spares a parse the hashing of text that it has met before. Every `STRIDE`-th phrase is an *anchor*,
 * kept by a hash of the bytes that start there. Any `STRIDE` phrases of a long repeat meet one, and
 * from there the earlier phrases' numbers are copied for as long as the text agrees.
 */
import { nextBitBefore } from "./bits.ts";
import type { PhraseSource } from "./phrase-keys.ts";
import { commonBytes, type Ints, imul, type int, least, type Words } from "./portable.ts";

export interface Anchors {
  // By slot: the hash, the phrase, and where it begins. Phrase 0 stands for none.
  hashes: Ints;
  phrases: Words;
  begins: Words;
  slotBits: int;
  /** How many strides go by before the next search, and how many did before the last. */
  wait: int;
  lastWait: int;
  /** The anchor that the last search found. */
  foundPhrase: int;
  foundBegin: int;
}

export const STRIDE = 32;
/** The bytes that an anchor's hash covers. They must be in the text. */
export const ANCHOR_BYTES = 32;
const LONGEST_WAIT = 64;

function hashAt(source: PhraseSource, begin: int): int {
  let hash = 0;
  for (let i = 0; i < ANCHOR_BYTES; i += 4) {
    hash = imul((hash ^ (hash >>> 15)) + source.bytes.getInt32(begin * source.width + i, true), 0x9e3779b1);
  }
  return hash;
}

/** Makes an anchor of a phrase that still holds its begin. */
export function addAnchor(anchors: Anchors, source: PhraseSource, phrase: int): void {
  const hash = hashAt(source, source.begins[phrase]);
  const slot = hash >>> (32 - anchors.slotBits);
  anchors.hashes[slot] = hash;
  anchors.phrases[slot] = phrase;
  anchors.begins[slot] = source.begins[phrase];
}

/** The phrase in `from..to` that meets the latest anchor, or `to`. Searches get rarer while they are in vain. */
export function findRepeat(anchors: Anchors, source: PhraseSource, from: int, to: int): int {
  anchors.wait--;
  if (anchors.wait >= 0) return to;
  anchors.lastWait = least(2 * anchors.lastWait + 1, LONGEST_WAIT);
  anchors.wait = anchors.lastWait >>> 2;
  anchors.foundPhrase = 0;
  let found = to;
  for (let k = from; k < to; k++) {
    const hash = hashAt(source, source.begins[k]);
    const slot = hash >>> (32 - anchors.slotBits);
    const phrase = anchors.phrases[slot];
    // A parse that paused for room may meet the anchor that it had just made.
    if (anchors.hashes[slot] !== hash || phrase <= anchors.foundPhrase || phrase >= k) continue;
    anchors.foundPhrase = phrase;
    anchors.foundBegin = anchors.begins[slot];
    found = k;
  }
  return found;
}

/** Numbers phrases from `first` on, short of `limit`, as those from the found anchor on. Returns the phrase that it got to. */
export function copyRepeat(anchors: Anchors, source: PhraseSource, first: int, limit: int): int {
  const ids = source.begins;
  const width = source.width;
  const distance = first - anchors.foundPhrase;
  const lastBegin = source.length - ANCHOR_BYTES;
  const begin = ids[first];
  // A phrase is closed at an S* in both places if the text agrees until the phrase after it closes.
  let end = begin;
  let k = first;
  while (k < limit) {
    const plainEnd = nextBitBefore(source.phraseStarts, k + 1, least(limit, k + STRIDE + 1) + 1) - 1;
    const to = nextBitBefore(source.phraseStarts, k - distance + 1, plainEnd - distance + 1) - 1 + distance;
    if (ids[to] > lastBegin || ids[to] < end) break;
    const size = (ids[to] + 1 - end) * width;
    end +=
      commonBytes(source.bytes, (anchors.foundBegin + end - begin) * width, end * width, size) >>>
      (width >>> 1);
    const from = k;
    if (k + 1 < to && ids[k + 2] < end) addAnchor(anchors, source, k);
    for (; k + 1 < to && ids[k + 2] < end; k++) ids[k] = ids[k - distance];
    if (k - from < STRIDE) break;
  }
  if (k - first >= STRIDE) {
    anchors.wait = 0;
    anchors.lastWait = 0;
  }
  return k;
}
