/**
 * Spares a parse the hashing of text that it has met before. Every `STRIDE`-th LMS substring is a *checkpoint*,
 * kept by a hash of the bytes that start there. Any `STRIDE` substrings of a long repeat meet one, and
 * from there the earlier substrings' numbers are copied for as long as the text agrees.
 */
import { nextBitBefore } from "../../arrays/bits.kernel.ts";
import { commonBytes, imul, type int, least, scratch, type Words } from "../../runtime/portable.ts";
import type { SubstringSource } from "./substring-keys.kernel.ts";

export interface Checkpoints {
  /** A slot: the hash, the substring, and where it begins. Substring 0 stands for none. */
  slots: Words;
  slotBits: int;
  /** How many strides go by before the next search, and how many did before the last. */
  wait: int;
  lastWait: int;
  /** The checkpoint that the last search found. */
  foundSubstring: int;
  foundBegin: int;
}

export const STRIDE = 32;
/** The bytes that a checkpoint's hash covers. They must be in the text. */
export const HASHED_BYTES = 32;
export const CHECKPOINT_WORDS = 3;
const LONGEST_WAIT = 256;
/** Copying this many substrings saves as much as a search costs. */
const PAYING_REPEAT = 4 * STRIDE;
const strideHashes = /* @__PURE__ */ scratch(STRIDE);
const strideFound = /* @__PURE__ */ scratch(STRIDE);

function hashAt(source: SubstringSource, begin: int): int {
  const bytes = source.bytes;
  const at = begin * source.width;
  let hash = 0;
  for (let i = 0; i < HASHED_BYTES; i += 8) {
    const pair = bytes.getInt32(at + i, true) + imul(bytes.getInt32(at + i + 4, true), 0x85ebca6b);
    hash = imul((hash ^ (hash >>> 15)) + pair, 0x9e3779b1);
  }
  return hash;
}

function slotOf(checkpoints: Checkpoints, hash: int): int {
  return (hash >>> (32 - checkpoints.slotBits)) * CHECKPOINT_WORDS;
}

/** Makes a checkpoint of a substring that is not numbered yet, so that `begins` still holds its position. */
export function addCheckpoint(checkpoints: Checkpoints, source: SubstringSource, substring: int): void {
  const slots = checkpoints.slots;
  const hash = hashAt(source, source.begins[substring]);
  const slot = slotOf(checkpoints, hash);
  slots[slot] = hash;
  slots[slot + 1] = substring;
  slots[slot + 2] = source.begins[substring];
}

/**
 * The substring in `from..to`, a stride at most, that meets the latest checkpoint, or `to`. Searches get
 * rarer while they are in vain.
 */
export function findRepeat(checkpoints: Checkpoints, source: SubstringSource, from: int, to: int): int {
  if (checkpoints.wait > 0) {
    checkpoints.wait -= (to - from + STRIDE - 1) >>> 5;
    return to;
  }
  checkpoints.lastWait = least(2 * checkpoints.lastWait + 1, LONGEST_WAIT);
  checkpoints.wait = checkpoints.lastWait >>> 2;
  checkpoints.foundSubstring = 0;
  const slots = checkpoints.slots;
  const hashes = strideHashes;
  const held = strideFound;
  for (let k = from; k < to; k++) hashes[k - from] = hashAt(source, source.begins[k]);
  for (let i = 0; i < to - from; i++) held[i] = slots[slotOf(checkpoints, hashes[i])];
  let found = to;
  for (let k = from; k < to; k++) {
    if (held[k - from] !== hashes[k - from]) continue;
    const slot = slotOf(checkpoints, hashes[k - from]);
    const substring = slots[slot + 1];
    // A parse that paused for room may meet the checkpoint that it had just made.
    if (substring <= checkpoints.foundSubstring || substring >= k) continue;
    checkpoints.foundSubstring = substring;
    checkpoints.foundBegin = slots[slot + 2];
    found = k;
  }
  return found;
}

/**
 * Numbers substrings from `first` on, short of `limit`, as those from the found checkpoint on. Returns the
 * substring that it got to.
 */
export function copyRepeat(checkpoints: Checkpoints, source: SubstringSource, first: int, limit: int): int {
  const ids = source.begins;
  const width = source.width;
  const distance = first - checkpoints.foundSubstring;
  const lastBegin = source.length - HASHED_BYTES;
  const begin = ids[first];
  // Equal bytes alone do not make equal substrings: whether a position is LMS depends on the bytes after it.
  // So substring k is copied only if the two places agree through all of substring k + 1, up to `ids[k + 2]`.
  // They are known to agree before `end`. Substrings that wrap, in either place, stop the copying.
  let end = begin;
  let k = first;
  while (k < limit) {
    const plainEnd = nextBitBefore(source.nameStarts, k + 1, least(limit, k + STRIDE + 1) + 1) - 1;
    const to = nextBitBefore(source.nameStarts, k - distance + 1, plainEnd - distance + 1) - 1 + distance;
    if (ids[to] > lastBegin || ids[to] < end) break;
    const size = (ids[to] + 1 - end) * width;
    end +=
      commonBytes(source.bytes, (checkpoints.foundBegin + end - begin) * width, end * width, size) >>>
      (width >>> 1);
    const from = k;
    if (k + 1 < to && ids[k + 2] < end) addCheckpoint(checkpoints, source, k);
    for (; k + 1 < to && ids[k + 2] < end; k++) ids[k] = ids[k - distance];
    if (k - from < STRIDE) break;
  }
  if (k - first >= PAYING_REPEAT) {
    checkpoints.wait = 0;
    checkpoints.lastWait = 0;
  }
  return k;
}
