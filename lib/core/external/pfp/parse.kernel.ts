/** Cuts a text into phrases at its triggers, and keeps one copy of each. bbwt.ts has the terms. */
import { commonBytes, copyBytes, imul, type int, type View, type Words } from "../../runtime/portable.ts";

export const TRIGGER_BYTES: int = 12;

/** A longer search of the table means that the text defeats its hash. */
const MOST_PROBES: int = 200;

export interface Parsing {
  /** A window is a trigger if its hash, of 31 bits, is below this. */
  threshold: int;
  /** The dictionary's entries, end to end, and where each starts. `copyBytes` may overrun. */
  bytes: View;
  bytesRoom: int;
  starts: Words;
  entryCount: int;
  entriesRoom: int;
  /** A hash table of entries + 1, with 2^`tableBits` slots. */
  table: Words;
  tableBits: int;
  /** The entry of each phrase of the text. */
  names: Words;
  nameCount: int;
  namesRoom: int;
}

/** The first trigger that starts in `from..to`, or else `to`. */
export function nextTrigger(text: View, from: int, to: int, threshold: int): int {
  for (let at = from; at < to; at++) {
    const first = text.getInt32(at, true);
    const second = text.getInt32(at + 4, true);
    const third = text.getInt32(at + 8, true);
    const hash = imul(imul(imul(first, 0x2c1b3c6d) ^ second, 0x297a2d39) ^ third, 0x6b43a9b5) >>> 1;
    // A run would have a phrase for each of its bytes.
    if (hash < threshold && (first !== second || second !== third)) return at;
  }
  return to;
}

/**
 * Adds the phrases from the trigger at 0 to the last one that starts before `to`, and returns where that is.
 * Returns -1 if there is no room for them.
 */
export function addPhrases(parsing: Parsing, text: View, to: int): int {
  let from = 0;
  for (let next = nextTrigger(text, 1, to, parsing.threshold); next < to; ) {
    const entry = findPhrase(parsing, text, from, next + TRIGGER_BYTES - from);
    if (entry < 0 || parsing.nameCount === parsing.namesRoom) return -1;
    parsing.names[parsing.nameCount++] = entry;
    from = next;
    next = nextTrigger(text, from + 1, to, parsing.threshold);
  }
  return from;
}

/** Puts `length` bytes after the last entry, where one more would start. Returns 0 if there is no room for that. */
export function draftEntry(parsing: Parsing, text: View, from: int, length: int): int {
  const start = parsing.starts[parsing.entryCount];
  if (start + length > parsing.bytesRoom || parsing.entryCount === parsing.entriesRoom) return 0;
  copyBytes(text, from, parsing.bytes, start, length);
  parsing.starts[parsing.entryCount + 1] = start + length;
  return 1;
}

/** The entry of a phrase, which is added if it is new, or -1. */
function findPhrase(parsing: Parsing, text: View, from: int, length: int): int {
  if (draftEntry(parsing, text, from, length) === 0) return -1;
  let hash = length;
  // Each phrase ends in a trigger, so the bytes that this leaves out are rarely all that tells two apart.
  for (let at = from; at <= from + length - 4; at += 4) {
    hash = imul(hash ^ (hash >>> 15) ^ text.getInt32(at, true), 0x2c1b3c6d);
  }
  const starts = parsing.starts;
  const draft = starts[parsing.entryCount];
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const slot = ((hash >>> (32 - parsing.tableBits)) + probe) & ((1 << parsing.tableBits) - 1);
    const entry = parsing.table[slot] - 1;
    if (entry < 0) {
      parsing.table[slot] = ++parsing.entryCount;
      return parsing.entryCount - 1;
    }
    const start = starts[entry];
    if (starts[entry + 1] - start === length && commonBytes(parsing.bytes, start, draft, length) === length)
      return entry;
  }
  return -1;
}
