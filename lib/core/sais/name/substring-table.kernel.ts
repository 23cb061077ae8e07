/**
 * Numbers the distinct LMS substrings of a level, and lays them out as its *dictionary*: for each a guard,
 * its symbols and its closing symbol. It sees substrings as bytes, whatever the width of a symbol.
 */
import { bitAt, nextBit, nextBitBefore, previousBit } from "../../arrays/bits.kernel.ts";
import { type Ints, imul, type int, least, scratch, type View, type Words } from "../../runtime/portable.ts";
import type { SubstringSource } from "./substring-keys.kernel.ts";
import {
  addCheckpoint,
  type Checkpoints,
  copyRepeat,
  findRepeat,
  HASHED_BYTES,
  STRIDE,
} from "./substring-repeats.kernel.ts";

export interface SubstringTable {
  /**
   * A slot: two words of key, the substring's number plus one (0 if empty), and for a long substring its
   * offset.
   */
  slots: Ints;
  slotBits: int;
  /** The short substrings that were met last, one to a slot. It stays in the cache, which `slots` does not. */
  recent: Ints;
  /** The dictionary, with `SLACK` bytes more than `byteRoom`. */
  bytes: View;
  byteLength: int;
  byteRoom: int;
  /** The byte offset of each substring's first symbol. */
  begins: Words;
  count: int;
  countRoom: int;
  /** The size in bytes of the last substring that found no room. */
  wanted: int;
  /** How many more collisions are allowed, so that no input can make the table slow. */
  budget: int;
}

export const SLOT_WORDS = 4;
export const RECENT_BITS = 14;
/** A short substring is read as eight bytes, whatever its size. */
export const SLACK = 8;
/** Set in a slot's third word if its key is a hash and a length, not the substring itself. */
const LONG = 1 << 31;
const BATCH = 16 * STRIDE;
const batchIds = /* @__PURE__ */ scratch(BATCH);
const touchedWords = /* @__PURE__ */ scratch(BATCH);
const leftOver = /* @__PURE__ */ scratch(BATCH);

/**
 * Replaces the begin of each substring `from..to` with its number. Returns the first for which room or budget
 * ran out, or `to`.
 */
export function internSubstrings(
  table: SubstringTable,
  checkpoints: Checkpoints,
  source: SubstringSource,
  from: int,
  to: int,
): int {
  const ids = source.begins;
  const lastBegin = source.length - HASHED_BYTES;
  for (let k = from; k < to; ) {
    const span = checkpoints.wait > 0 ? least(BATCH, checkpoints.wait * STRIDE) : STRIDE;
    // The substrings before `plainEnd` do not wrap.
    const plainEnd = nextBitBefore(source.nameStarts, k + 1, least(to, k + span) + 1) - 1;
    if (plainEnd === k || ids[plainEnd] > lastBegin) {
      const id = internCopy(table, source, k);
      if (id < 0) return k;
      ids[k++] = id;
      continue;
    }
    const repeat = findRepeat(checkpoints, source, k, plainEnd);
    for (let substring = k; substring < repeat; substring += STRIDE)
      addCheckpoint(checkpoints, source, substring);
    k = source.width === 1 ? internBytes(table, source, k, repeat) : internNames(table, source, k, repeat);
    if (k < repeat) return k;
    if (repeat === plainEnd) continue;
    k = copyRepeat(checkpoints, source, k, to);
    // The next stride is not searched, so that the parse moves on.
    if (k === repeat && checkpoints.wait < 1) checkpoints.wait = 1;
  }
  return to;
}

/** Numbers a batch of substrings of bytes. Returns the first for which room or budget ran out, or `to`. */
function internBytes(table: SubstringTable, source: SubstringSource, from: int, to: int): int {
  const text = source.bytes;
  const begins = source.begins;
  const ids = batchIds;
  const left = leftOver;
  lookUpRecent(table.recent, text, begins, from, to);
  let leftCount = 0;
  for (let i = 0; i < to - from; i++) {
    left[leftCount] = from + i;
    leftCount += ids[i] >>> 31;
  }
  touchSlots(table, source, leftCount);
  for (let i = 0; i < leftCount; i++) {
    const k = left[i];
    const id = intern(table, text, begins[k], begins[k + 1] - begins[k] + 1, 1);
    ids[k - from] = id;
    if (id >= 0) continue;
    to = k;
    break;
  }
  for (let k = from; k < to; k++) begins[k] = ids[k - from];
  return to;
}

/**
 * Fills `batchIds` with the numbers of the substrings that are in `recent`, and −1 for the others. Nothing
 * branches.
 */
function lookUpRecent(recent: Ints, text: View, begins: Words, from: int, to: int): void {
  const ids = batchIds;
  for (let i = 0, at = begins[from]; i < to - from; i++) {
    const closing = begins[from + i + 1];
    const size = closing - at + 1;
    const low = text.getInt32(at, true) | lowPadding(size);
    const high = text.getInt32(at + 4, true) | highPadding(size);
    const slot = home(RECENT_BITS, low, high);
    const difference = (recent[slot] ^ low) | (recent[slot + 1] ^ high);
    ids[i] = (recent[slot + 2] - 1) | ((difference | (0 - difference) | (8 - size)) >> 31);
    at = closing;
  }
}

/**
 * Loads the home slots of the substrings in `leftOver`, and the bytes of the long ones there, so that these
 * misses overlap.
 */
function touchSlots(table: SubstringTable, source: SubstringSource, count: int): void {
  const text = source.bytes;
  const begins = source.begins;
  const slots = table.slots;
  const touched = touchedWords;
  for (let i = 0; i < count; i++) {
    const at = begins[leftOver[i]];
    const size = begins[leftOver[i] + 1] - at + 1;
    const low = size > 8 ? hashBytes(text, at, size) : text.getInt32(at, true) | lowPadding(size);
    touched[i] = home(table.slotBits, low, size > 8 ? size : text.getInt32(at + 4, true) | highPadding(size));
  }
  for (let i = 0; i < count; i++) touched[i] = slots[touched[i] + 3] & (slots[touched[i] + 2] >> 31);
  for (let i = 0; i < count; i++) touched[i] = table.bytes.getUint8(touched[i]);
}

function internNames(table: SubstringTable, source: SubstringSource, from: int, to: int): int {
  const begins = source.begins;
  for (let k = from; k < to; k++) {
    const id = internLong(table, source.bytes, begins[k] * 4, (begins[k + 1] - begins[k] + 1) * 4, 4);
    if (id < 0) return k;
    begins[k] = id;
  }
  return to;
}

// A short substring, of 3 to 8 bytes, is padded with ones: what extends a substring never goes on with the greatest byte.

function lowPadding(size: int): int {
  return (size - 4) & (-1 << 24);
}

function highPadding(size: int): int {
  return (-256 << ((size - 5) << 3)) | ((size - 5) >> 31);
}

function home(slotBits: int, low: int, high: int): int {
  const hash = imul(low, 0x9e3779b1) + imul(high ^ (low >>> 15), 0x85ebca6b);
  return (hash >>> (32 - slotBits)) << 2;
}

/** For a substring that wraps or is near the end: interns a copy, made where the dictionary would put it. */
function internCopy(table: SubstringTable, source: SubstringSource, substring: int): int {
  const width = source.width;
  const begin = source.begins[substring];
  const wraps = bitAt(source.nameStarts, substring + 1) === 1;
  const end = wraps ? nextBit(source.starts, begin + 1) : source.begins[substring + 1];
  const size = (end - begin + 1) * width;
  if (!hasRoom(table, size + width)) return -1;
  const at = table.byteLength + width;
  const closing = wraps ? previousBit(source.starts, begin) : end;
  copyBytes(source.bytes, begin * width, table.bytes, at, size - width);
  copyBytes(source.bytes, closing * width, table.bytes, at + size - width, width);
  return intern(table, table.bytes, at, size, width);
}

/** The number of the substring of `size` bytes at `at`, or -1. */
function intern(table: SubstringTable, text: View, at: int, size: int, width: int): int {
  if (size > 8) return internLong(table, text, at, size, width);
  const low = text.getInt32(at, true) | lowPadding(size);
  const high = text.getInt32(at + 4, true) | highPadding(size);
  const slots = table.slots;
  for (let slot = home(table.slotBits, low, high); table.budget >= 0; slot = nextSlot(table, slot)) {
    const entry = slots[slot + 2];
    if (slots[slot] === low && slots[slot + 1] === high && entry > 0) {
      const recent = home(RECENT_BITS, low, high);
      table.recent[recent] = low;
      table.recent[recent + 1] = high;
      table.recent[recent + 2] = entry;
      return entry - 1;
    }
    if (entry === 0) return add(table, slot, low, high, text, at, size, width);
    table.budget--;
  }
  return -1;
}

function internLong(table: SubstringTable, text: View, at: int, size: int, width: int): int {
  const hash = hashBytes(text, at, size);
  const slots = table.slots;
  for (let slot = home(table.slotBits, hash, size); table.budget >= 0; slot = nextSlot(table, slot)) {
    const entry = slots[slot + 2];
    if (slots[slot] === hash && slots[slot + 1] === size && entry < 0) {
      if (sameBytes(text, at, table.bytes, slots[slot + 3], size)) return (entry & ~LONG) - 1;
      table.budget -= size >>> 2;
    }
    if (entry === 0) return add(table, slot, hash, size, text, at, size, width);
    table.budget--;
  }
  return -1;
}

function nextSlot(table: SubstringTable, slot: int): int {
  return (slot + SLOT_WORDS) & ((SLOT_WORDS << table.slotBits) - 1);
}

function hasRoom(table: SubstringTable, size: int): boolean {
  table.wanted = size;
  return size <= table.byteRoom - table.byteLength && table.count < table.countRoom;
}

function add(
  table: SubstringTable,
  slot: int,
  low: int,
  high: int,
  text: View,
  at: int,
  size: int,
  width: int,
): int {
  if (!hasRoom(table, size + width)) return -1;
  const begin = table.byteLength + width;
  // The guard is all ones, less the sign bit of a name.
  for (let i = table.byteLength; i < begin; i++)
    table.bytes.setUint8(i, i - table.byteLength === 3 ? 127 : 255);
  copyBytes(text, at, table.bytes, begin, size);
  table.byteLength = begin + size;
  table.begins[table.count] = begin;
  table.count++;
  const slots = table.slots;
  slots[slot] = low;
  slots[slot + 1] = high;
  slots[slot + 2] = table.count | (size > 8 ? LONG : 0);
  slots[slot + 3] = begin;
  return table.count - 1;
}

/** Puts the substrings of the slots `from..to` of a smaller table in this one. */
export function rehash(table: SubstringTable, old: Ints, from: int, to: int): void {
  const slots = table.slots;
  for (let source = from * SLOT_WORDS; source < to * SLOT_WORDS; source += SLOT_WORDS) {
    if (old[source + 2] === 0) continue;
    let slot = home(table.slotBits, old[source], old[source + 1]);
    for (; slots[slot + 2] !== 0; slot = nextSlot(table, slot)) {
      table.budget--;
      if (table.budget < 0) return;
    }
    for (let word = 0; word < SLOT_WORDS; word++) slots[slot + word] = old[source + word];
  }
}

function copyBytes(source: View, from: int, target: View, at: int, size: int): void {
  for (let i = 0; i < size; i++) target.setUint8(at + i, source.getUint8(from + i));
}

// Both loops end with a word that overlaps the one before it.

function hashBytes(text: View, at: int, size: int): int {
  const lastWord = size - 4;
  let hash = text.getInt32(at + lastWord, true);
  for (let i = 0; i < lastWord; i += 4) {
    hash = (imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + text.getInt32(at + i, true)) | 0;
  }
  return hash;
}

function sameBytes(a: View, atA: int, b: View, atB: int, size: int): boolean {
  const lastWord = size - 4;
  let differences = a.getInt32(atA + lastWord, true) ^ b.getInt32(atB + lastWord, true);
  for (let i = 0; i < lastWord; i += 4) differences |= a.getInt32(atA + i, true) ^ b.getInt32(atB + i, true);
  return differences === 0;
}
