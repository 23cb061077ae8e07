/**
 * Sorts the suffixes of a dictionary's LMS substrings by induction, as SA-IS sorts the substrings themselves,
 * and finds the *groups* of equal ones. A bucket of `order` holds its L suffixes, its S suffixes, and the
 * closing symbols that the induction starts from.
 */
import { type Bytes, type int, least, type Words } from "../../runtime/portable.ts";

export interface SuffixInduction {
  dictionary: Bytes;
  /** Positions in it, each with `NEW_GROUP` if it differs from the one that its bucket got before. */
  order: Words;
  /** By byte: the next free row, and the group that induced the last one. */
  next: Words;
  inducers: Words;
  /** Counts the groups that were passed. */
  group: int;
  /** `TOUCHED_ROWS` words. */
  touched: Words;
}

export const NEW_GROUP = 1 << 31;
export const TOUCHED_ROWS = 256;

/** Puts the closing symbol of each substring in its bucket, and its frequency in `slots`, for each of its suffixes. */
export function seedSuffixes(
  induction: SuffixInduction,
  begins: Words,
  frequencies: Words,
  slots: Words,
  from: int,
  to: int,
): void {
  for (let substring = from; substring < to; substring++) {
    const closing = begins[substring + 1] - 2;
    for (let at = begins[substring]; at < closing; at++) slots[at] = frequencies[substring];
    const symbol = induction.dictionary[closing];
    induction.next[symbol]--;
    induction.order[induction.next[symbol]] = closing;
  }
}

/** Lists the byte before each of the rows `from..to`, in a loop so short that the misses overlap. */
function touchBefores(induction: SuffixInduction, from: int, to: int): void {
  const dictionary = induction.dictionary;
  const order = induction.order;
  const touched = induction.touched;
  for (let row = from; row < to; row++) touched[row - from] = dictionary[(order[row] & ~NEW_GROUP) - 1];
}

/** Induces L suffixes from the rows `from..to` of a bucket, upwards. With `to` −1, it goes on until the bucket has no more. */
export function induceSuffixesL(induction: SuffixInduction, symbol: int, from: int, to: int): void {
  const order = induction.order;
  const next = induction.next;
  const inducers = induction.inducers;
  const befores = induction.touched;
  let group = induction.group + 1;
  while (from < (to < 0 ? next[symbol] : to)) {
    const end = least(from + TOUCHED_ROWS, to < 0 ? next[symbol] : to);
    touchBefores(induction, from, end);
    for (let row = from; row < end; row++) {
      group += order[row] >>> 31;
      const before = befores[row - from];
      if (before < symbol) continue;
      order[next[before]] = ((order[row] & ~NEW_GROUP) - 1) | ((inducers[before] - group) & NEW_GROUP);
      next[before]++;
      inducers[before] = group;
    }
    from = end;
  }
  induction.group = group;
}

/** Induces S suffixes from the rows `from..to` of a bucket, downwards. With `from` −1, they are its S rows, however many it gets. */
export function induceSuffixesS(induction: SuffixInduction, symbol: int, from: int, to: int): void {
  const order = induction.order;
  const next = induction.next;
  const inducers = induction.inducers;
  const befores = induction.touched;
  const isS = from < 0 ? 1 : 0;
  let group = induction.group + 1;
  while (to > (isS === 1 ? next[symbol] : from)) {
    const start = to - least(TOUCHED_ROWS, to - (isS === 1 ? next[symbol] : from));
    touchBefores(induction, start, to);
    for (let row = to - 1; row >= start; row--) {
      // An S row tells whether it differs from the one above it, and an L row from the one below.
      const isNew = order[row] >>> 31;
      group += isNew & isS;
      const before = befores[row - start];
      if (before < symbol + isS) {
        next[before]--;
        order[next[before]] = ((order[row] & ~NEW_GROUP) - 1) | ((inducers[before] - group) & NEW_GROUP);
        inducers[before] = group;
      }
      group += isNew & ~isS;
    }
    to = start;
  }
  induction.group = group;
}

/** What is made of the sorted suffixes. */
export interface Grouping {
  /**
   * By position, at first how often its substring occurs. Then its *entry*, which is its mixed group over the
   * byte before it, or `UNIFORM`.
   */
  slots: Words;
  /** For each group that has rows: `MIXED` over their number, or their number over the one byte before them all. */
  layout: Words;
  layoutWords: int;
  mixedCount: int;
  entryCount: int;
  /** 1 if every group is to count as mixed. */
  isAllMixed: int;
}

export const MIXED = 1 << 31;
export const MOST_MIXED_GROUPS = (1 << 24) - 1;
const UNIFORM = -1;
const MOST_UNIFORM_ROWS = (1 << 23) - 1;

/** Groups the L rows `from..to` of a bucket, or with `isS` 1 its S rows. */
export function groupSuffixes(
  induction: SuffixInduction,
  grouping: Grouping,
  symbol: int,
  isS: int,
  from: int,
  to: int,
): void {
  const dictionary = induction.dictionary;
  const order = induction.order;
  const slots = grouping.slots;
  for (let touchedEnd = from; from < to; ) {
    if (from >= touchedEnd) {
      touchedEnd = least(to, from + TOUCHED_ROWS);
      touchBefores(induction, from, touchedEnd);
      for (let row = from; row < touchedEnd; row++)
        induction.touched[row - from] = slots[order[row] & ~NEW_GROUP];
    }
    const first = dictionary[(order[from] & ~NEW_GROUP) - 1];
    let differences = grouping.isAllMixed;
    let rows = 0;
    let end = from;
    do {
      const position = order[end] & ~NEW_GROUP;
      rows += slots[position];
      differences |= dictionary[position - 1] ^ first;
      end++;
    } while (end < to && order[end - isS] >>> 31 === 0);
    // An S suffix after a greater byte, the guard, is a whole substring. Only the text knows the byte before it.
    if (differences !== 0 || (isS === 1 && first > symbol) || rows > MOST_UNIFORM_ROWS) {
      enterMixed(induction, grouping, isS === 1 ? symbol : 255, from, end);
      grouping.layout[grouping.layoutWords] = MIXED | rows;
    } else {
      for (let row = from; row < end; row++) slots[order[row] & ~NEW_GROUP] = UNIFORM;
      grouping.layout[grouping.layoutWords] = (rows << 8) | first;
    }
    grouping.layoutWords++;
    from = end;
  }
}

/** Gives the suffixes of a mixed group their entries. Those after a byte above `highest` are whole, and get a 0 for it. */
function enterMixed(induction: SuffixInduction, grouping: Grouping, highest: int, from: int, to: int): void {
  for (let row = from; row < to; row++) {
    const position = induction.order[row] & ~NEW_GROUP;
    const before = induction.dictionary[position - 1];
    grouping.slots[position] = (grouping.mixedCount << 8) | (before & ~((highest - before) >> 31));
  }
  grouping.mixedCount++;
  grouping.entryCount += to - from;
}

/** The entries of each substring's suffixes, its own first. Those of a number end where the next one's start. */
export interface SuffixEntries {
  firsts: Words;
  entries: Words;
}

/** Numbers the mixed groups in the order in which the text first has them, as the substrings are. */
export interface Numbering {
  table: SuffixEntries;
  /** By mixed group, its number plus one, or 0. */
  groupNumbers: Words;
  groupCount: int;
}

/** Lists the entries of the substrings `from..to`. */
export function listEntries(numbering: Numbering, slots: Words, begins: Words, from: int, to: int): void {
  const entries = numbering.table.entries;
  const groupNumbers = numbering.groupNumbers;
  const first = numbering.table.firsts[from];
  let count = first;
  for (let substring = from; substring < to; substring++) {
    for (let at = begins[substring], end = begins[substring + 1] - 2; at < end; at++) {
      entries[count] = slots[at];
      count += (slots[at] | 0) === UNIFORM ? 0 : 1;
    }
    numbering.table.firsts[substring + 1] = count;
  }
  let groupCount = numbering.groupCount;
  for (let i = first; i < count; i++) {
    const group = entries[i] >>> 8;
    const known = groupNumbers[group];
    const isNew = (known - 1) >> 31;
    groupCount -= isNew;
    groupNumbers[group] = known | (groupCount & isNew);
    entries[i] = (((known | (groupCount & isNew)) - 1) << 8) | (entries[i] & 255);
  }
  numbering.groupCount = groupCount;
}
