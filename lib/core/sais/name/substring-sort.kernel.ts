/** Splits groups of LMS substrings that agree up to some depth, until only equal substrings share a group. */
import { bitAt, nextBit, previousBit, setBit } from "../../arrays/bits.kernel.ts";
import { type KeyBuffers, sortKeys } from "../../arrays/key-sort.kernel.ts";
import { type Bytes, type Ints, type int, least, type Words } from "../../runtime/portable.ts";
import { agreement, loadKeys, type SubstringSource } from "./substring-keys.kernel.ts";

/** Substrings in an order that their rotations' order agrees with. */
export interface Groups {
  order: Words;
  /** Set at the first row of each group, and at the end. */
  heads: Ints;
}

export interface GroupSorter {
  source: SubstringSource;
  groups: Groups;
  buffers: KeyBuffers;
  /** By row, each substring's key at `firstDepth`, which is 0 where these keys do not hold. */
  firstKeys: Words;
  firstDepth: int;
  /** How many keys the buffers hold. */
  capacity: int;
  /** The first row and the size of each open group. Their items stand side by side in `buffers`. */
  open: Words;
  stillOpen: Words;
  openWords: int;
  openItems: int;
}

/** Small groups are sorted this many rows at a time: enough for misses to overlap, few enough to stay cached. */
export const BATCH_ROWS = 512;
const ROWS_PER_CALL = 1 << 15;

/** Puts the substrings `from..to` in the next free rows of their `leads`, and replaces each lead with that row. */
export function scatterByLead(leads: Words, from: int, to: int, next: Words, order: Words): void {
  for (let i = 0; i < to - from; i++) {
    const lead = leads[i];
    const row = next[lead];
    next[lead] = row + 1;
    leads[i] = row;
  }
  for (let k = from; k < to; k++) order[leads[k - from]] = k;
}

export function scatterKeys(keys: Words, rows: Words, count: int, firstKeys: Words): void {
  for (let i = 0; i < count; i++) firstKeys[rows[i]] = keys[i];
}

export function countUp(items: Words, from: int, to: int): void {
  for (let k = from; k < to; k++) items[k - from] = k;
}

/** Marks the rows where `count` groups start, the last of which goes to `end`. Returns the largest size. */
export function markHeads(rows: Words, count: int, end: int, heads: Ints): int {
  let largest = 0;
  for (let i = count - 1; i >= 0; i--) {
    setBit(heads, rows[i]);
    if (end - rows[i] > largest) largest = end - rows[i];
    end = rows[i];
  }
  return largest;
}

/**
 * Sorts some groups of the rows `from..end`, stopping at one that exceeds the buffers of `large`. Those of `small`
 * hold a batch. Returns the row that it got to.
 */
export function sortSmallGroups(
  large: GroupSorter,
  small: GroupSorter,
  from: int,
  end: int,
  depth: int,
): int {
  const heads = small.groups.heads;
  for (const limit = least(end, from + ROWS_PER_CALL); from < limit; ) {
    const whole = previousBit(heads, least(end, from + small.capacity));
    const to = whole > from ? whole : nextBit(heads, from + 1);
    if (to - from > large.capacity) break;
    if (whole > from) {
      openGroups(small, from, to);
      finishBatch(small, depth);
    } else {
      openGroups(large, from, to);
      for (let reached = depth; large.openItems > 0; ) {
        reached = deepen(large, reached);
        finishSmallParts(large, small, reached);
      }
    }
    from = to;
  }
  return from;
}

function finishBatch(sorter: GroupSorter, depth: int): void {
  while (sorter.openItems > 0) depth = deepen(sorter, depth);
}

/** Splits the open groups by their keys at `depth`. Returns the depth up to which those that stay open agree. */
function deepen(sorter: GroupSorter, depth: int): int {
  const count = sorter.openItems;
  const groupWords = sorter.openWords;
  if (depth === sorter.firstDepth) takeFirstKeys(sorter);
  else loadKeys(sorter.source, sorter.buffers.items, sorter.buffers.keys, count, depth);
  splitOpenGroups(sorter);
  depth += sorter.source.step;
  const isUnchanged = sorter.openItems === count && sorter.openWords === groupWords;
  return isUnchanged ? depth + sharedLength(sorter, depth) : depth;
}

/**
 * Takes the open groups that fit out of `large`, and finishes them a batch at a time, so that their
 * substrings miss only once.
 */
function finishSmallParts(large: GroupSorter, small: GroupSorter, depth: int): void {
  const open = large.open;
  const items = large.buffers.items;
  const groupWords = large.openWords;
  large.openWords = 0;
  large.openItems = 0;
  for (let group = 0, i = 0; group < groupWords; group += 2) {
    const size = open[group + 1];
    const isSmall = size <= small.capacity;
    if (isSmall && small.openItems + size > small.capacity) finishBatch(small, depth);
    addOpenGroup(isSmall ? small : large, open[group], items, i, size);
    i += size;
  }
  finishBatch(small, depth);
}

/** Opens the group at `row`, whose substrings are the `size` of `items` from `first`. */
function addOpenGroup(sorter: GroupSorter, row: int, items: Words, first: int, size: int): void {
  const held = sorter.buffers.items;
  const count = sorter.openItems;
  for (let i = 0; i < size; i++) held[count + i] = items[first + i];
  sorter.open[sorter.openWords] = row;
  sorter.open[sorter.openWords + 1] = size;
  sorter.openWords += 2;
  sorter.openItems = count + size;
}

function takeFirstKeys(sorter: GroupSorter): void {
  const open = sorter.open;
  const firstKeys = sorter.firstKeys;
  const keys = sorter.buffers.keys;
  for (let group = 0, i = 0; group < sorter.openWords; group += 2) {
    for (let row = open[group], end = row + open[group + 1]; row < end; row++) keys[i++] = firstKeys[row];
  }
}

/** For how many symbols from `depth` every open group agrees within itself, with no substring ending. */
function sharedLength(sorter: GroupSorter, depth: int): int {
  const items = sorter.buffers.items;
  let shared = 0;
  // The limit grows only while every substring reaches it, so that none is scanned far in vain.
  for (let limit = 16; ; limit = least(2 * limit, ROWS_PER_CALL)) {
    let reach = limit;
    for (let group = 0, i = 0; group < sorter.openWords && reach > 0; group += 2) {
      const model = items[i];
      for (const end = i + sorter.open[group + 1]; i < end && reach > 0; i++) {
        reach = agreement(sorter.source, model, items[i], depth + shared, reach);
      }
    }
    shared += reach;
    if (reach < limit) break;
  }
  return shared;
}

/** Opens each group of two or more. */
function openGroups(sorter: GroupSorter, from: int, to: int): void {
  for (let row = from; row < to; ) {
    const end = nextBit(sorter.groups.heads, row + 1);
    if (end - row > 1) addOpenGroup(sorter, row, sorter.groups.order, row, end - row);
    row = end;
  }
}

/** Splits each open group by its keys. Parts of two or more that go on stay open. */
function splitOpenGroups(sorter: GroupSorter): void {
  const order = sorter.groups.order;
  const heads = sorter.groups.heads;
  const open = sorter.open;
  const stillOpen = sorter.stillOpen;
  const items = sorter.buffers.items;
  const keys = sorter.buffers.keys;
  let kept = 0;
  let words = 0;
  for (let group = 0, i = 0; group < sorter.openWords; group += 2) {
    const rowOffset = open[group] - i;
    const end = i + open[group + 1];
    sortKeys(sorter.buffers, i, end);
    while (i < end) {
      const first = i;
      const key = keys[i];
      setBit(heads, rowOffset + first);
      do {
        order[rowOffset + i] = items[i];
      } while (++i < end && keys[i] === key);
      if (i - first === 1 || (key & 1) === 1) continue;
      stillOpen[words++] = rowOffset + first;
      stillOpen[words++] = i - first;
      for (let j = first; j < i; j++) items[kept++] = items[j];
    }
  }
  for (let word = 0; word < words; word++) open[word] = stillOpen[word];
  sorter.openWords = words;
  sorter.openItems = kept;
}

/** The bits in which some of the first `count` keys differ from `model`. */
export function keyDifferences(keys: Words, count: int, model: int): int {
  let differences = 0;
  for (let i = 0; i < count; i++) differences |= keys[i] ^ model;
  return differences;
}

/** Writes eight bits of each of `count` keys from `digits[at]` on, and counts them in `sizes`. */
export function takeDigits(keys: Words, count: int, shift: int, digits: Bytes, at: int, sizes: Words): void {
  for (let i = 0; i < count; i++) {
    const digit = (keys[i] >>> shift) & 255;
    digits[at + i] = digit;
    sizes[digit]++;
  }
}

/** A step of American flag sort: fills the rows of digit `home`, up to `end`, with its own items. */
export function gatherDigit(items: Words, digits: Bytes, next: Words, home: int, end: int): void {
  for (let hole = next[home]; hole < end; hole++) {
    let item = items[hole];
    for (let digit = digits[hole]; digit !== home; ) {
      const target = next[digit];
      next[digit] = target + 1;
      const displaced = items[target];
      items[target] = item;
      item = displaced;
      digit = digits[target];
    }
    items[hole] = item;
  }
}

/** Names the substrings of the rows `from..to` after their groups, going on from `name`. Returns the last name. */
export function nameGroups(groups: Groups, names: Words, from: int, to: int, name: int): int {
  const order = groups.order;
  const heads = groups.heads;
  for (let row = from; row < to; row++) {
    name += bitAt(heads, row);
    names[order[row]] = name;
  }
  return name;
}
