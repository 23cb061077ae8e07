/**
 * Sorts items only as far as their order changes the last column: a group is left as it is once all of its
 * items have the same thing before them. That is what makes repeats cheap.
 */
import {
  copyQuad,
  type int,
  LINE_BYTES,
  leadingZeros,
  least,
  pairExceeds,
  pairsEqual,
  quadDifferences,
  scratch,
  type Words,
} from "../../runtime/portable.ts";
import {
  type Comparer,
  compareRotations,
  isNearStart,
  keyAt,
  MATCH_STRIDE,
  matchLength,
  stepRound,
} from "./compare.kernel.ts";
import { BEFORE, CURSOR, ITEM_WORDS, KEY_HIGH, KEY_LOW } from "./items.kernel.ts";

/**
 * A group has two items or more. It is listed as the word at which it starts, plus its *round*, and the word at
 * which it ends. The round is how often it has had new keys, up to three.
 */
export interface ItemSorter {
  /** That of the text. */
  length: int;
  items: Words;
  /** Room for the largest bucket. */
  spare: Words;
  digitHeads: Words;
  /** The groups that are yet to be sorted by their keys. */
  open: Words;
  openWords: int;
  /** The *ties*: groups with one key, and different things before them. */
  ties: Words;
  tieWords: int;
  /** The words of their items. */
  tiedWords: int;
  /** That of the group that is being split. */
  round: int;
  /** How often a tie of bytes gets the next eight for its key, before it is compared with a pivot. */
  byteRounds: int;
  comparer: Comparer;
}

export const MOST_DIGIT_BITS = 12;
const ROUND_MASK = ITEM_WORDS - 1;
/** Enough for their misses to overlap, and few enough that their pages stay mapped. */
const TOUCHED_ITEMS = 256;
const MOST_INSERTED = 16;
/** What a new key for an item is charged, beside its comparison. */
const TIE_COST = 16;
const heldItem = /* @__PURE__ */ scratch(ITEM_WORDS);

/** Sorts the buckets `from..to`, of which the first starts at `item`. If the budget runs out, it leaves them half done. */
export function sortBuckets(sorter: ItemSorter, sizes: Words, from: int, to: int, item: int): void {
  for (let bucket = from; bucket < to; bucket++) {
    if (sizes[bucket] > 1) openGroup(sorter, item * ITEM_WORDS, (item + sizes[bucket]) * ITEM_WORDS);
    item += sizes[bucket];
  }
  // Depth first, so that items are still cached when their ties get new keys.
  while (sorter.openWords > 0 && sorter.comparer.budget >= 0) {
    sorter.openWords -= 2;
    const start = sorter.open[sorter.openWords];
    sorter.round = start & ROUND_MASK;
    splitGroup(sorter, start - sorter.round, sorter.open[sorter.openWords + 1]);
    if (sorter.openWords === 0 || sorter.tiedWords >= TOUCHED_ITEMS * ITEM_WORDS) reopenTies(sorter);
  }
}

function reopenTies(sorter: ItemSorter): void {
  const ties = sorter.ties;
  for (let first = 0, end = 0; first < sorter.tieWords; first = end) {
    end = touchTies(sorter, first);
    for (let tie = first; tie < end; tie += 2) {
      const round = ties[tie] & ROUND_MASK;
      const from = ties[tie] - round;
      if (round < sorter.byteRounds) keyByNextBytes(sorter, from, ties[tie + 1]);
      else keyByPivot(sorter, from, ties[tie + 1]);
      openGroup(sorter, from + least(round + 1, ROUND_MASK), ties[tie + 1]);
    }
  }
  sorter.tieWords = 0;
  sorter.tiedWords = 0;
}

function openGroup(sorter: ItemSorter, from: int, to: int): void {
  sorter.open[sorter.openWords] = from;
  sorter.open[sorter.openWords + 1] = to;
  sorter.openWords += 2;
}

function addTie(sorter: ItemSorter, from: int, to: int): void {
  sorter.tiedWords += to - from;
  sorter.ties[sorter.tieWords] = from + sorter.round;
  sorter.ties[sorter.tieWords + 1] = to;
  sorter.tieWords += 2;
}

/** One step of a radix sort, from the highest bit that differs. It finishes the small groups that result, and opens the others. */
function splitGroup(sorter: ItemSorter, from: int, to: int): void {
  const differences = heldItem;
  quadDifferences(sorter.items, from, to, differences);
  if (differences[BEFORE] === 0) return;
  const word = differences[KEY_HIGH] === 0 ? KEY_LOW : KEY_HIGH;
  const width = 32 - leadingZeros(differences[word]);
  const size = (to - from) >>> 2;
  if (width === 0) addTie(sorter, from, to);
  else if (size <= MOST_INSERTED) finishGroups(sorter, from, to);
  else {
    const bits = least(least(width, MOST_DIGIT_BITS), 32 - leadingZeros(size));
    let large = sorter.openWords;
    distribute(sorter, from, to, word, width - bits, (1 << bits) - 1);
    for (; large < sorter.openWords; large += 2) {
      finishGroups(sorter, from, sorter.open[large]);
      sorter.open[large] += sorter.round;
      from = sorter.open[large + 1];
    }
    finishGroups(sorter, from, to);
  }
}

/** A counting sort by a digit, which opens the groups that are too large for insertion. */
function distribute(sorter: ItemSorter, from: int, to: int, word: int, shift: int, mask: int): void {
  const items = sorter.items;
  const spare = sorter.spare;
  const heads = sorter.digitHeads;
  for (let i = from; i < to; i += ITEM_WORDS) {
    copyQuad(items, i, spare, i - from);
    heads[(items[i + word] >>> shift) & mask] += ITEM_WORDS;
  }
  const open = sorter.open;
  let openWords = sorter.openWords;
  for (let digit = 0, start = from; digit <= mask; digit++) {
    const words = heads[digit];
    heads[digit] = start;
    open[openWords] = start;
    start += words;
    open[openWords + 1] = start;
    openWords += ((MOST_INSERTED * ITEM_WORDS - words) >> 31) & 2;
  }
  sorter.openWords = openWords;
  for (let i = 0; i < to - from; i += ITEM_WORDS) {
    const digit = (spare[i + word] >>> shift) & mask;
    const target = heads[digit];
    heads[digit] = target + ITEM_WORDS;
    copyQuad(spare, i, items, target);
  }
  for (let digit = 0; digit <= mask; digit++) heads[digit] = 0;
}

/** Sorts items that are all near their places, by insertion, and lists the ties among them. */
function finishGroups(sorter: ItemSorter, from: int, to: int): void {
  const items = sorter.items;
  const held = heldItem;
  for (let i = from + ITEM_WORDS; i < to; i += ITEM_WORDS) {
    if (!pairExceeds(items, i - ITEM_WORDS, items, i)) continue;
    copyQuad(items, i, held, 0);
    let hole = i;
    do {
      copyQuad(items, hole - ITEM_WORDS, items, hole);
      hole -= ITEM_WORDS;
    } while (hole > from && pairExceeds(items, hole - ITEM_WORDS, held, 0));
    copyQuad(held, 0, items, hole);
  }
  for (let i = from + ITEM_WORDS; i < to; i += ITEM_WORDS) {
    const befores = items[i + BEFORE] ^ items[i + BEFORE - ITEM_WORDS];
    if ((befores & pairsEqual(items, i - ITEM_WORDS, i)) === 0) continue;
    let first = i - ITEM_WORDS;
    while (first > from && pairsEqual(items, first - ITEM_WORDS, i) !== 0) first -= ITEM_WORDS;
    while (i + ITEM_WORDS < to && pairsEqual(items, i + ITEM_WORDS, i) !== 0) i += ITEM_WORDS;
    addTie(sorter, first, i + ITEM_WORDS);
  }
}

/** Loads the text at the cursors of some ties, from `tie` on, in a loop so short that the misses overlap. Returns where it stopped. */
function touchTies(sorter: ItemSorter, tie: int): int {
  const items = sorter.items;
  const view = sorter.comparer.text.view;
  const width = sorter.comparer.text.width;
  const last = sorter.length * width - 1;
  for (let words = 0; tie < sorter.tieWords && words < TOUCHED_ITEMS * ITEM_WORDS; tie += 2) {
    const from = sorter.ties[tie] & ~ROUND_MASK;
    const to = sorter.ties[tie + 1];
    if ((sorter.ties[tie] & ROUND_MASK) < sorter.byteRounds) loadNextBytes(sorter, from, to);
    else
      for (let i = from; i < to; i += ITEM_WORDS) {
        const at = items[i + CURSOR] * width;
        items[i + KEY_LOW] = view.getUint8(at) | view.getUint8(least(at + LINE_BYTES, last));
      }
    words += to - from;
  }
  return tie;
}

/** Gives each item the eight bytes after its key, as they stand in the text, short of its end. */
function loadNextBytes(sorter: ItemSorter, from: int, to: int): void {
  const items = sorter.items;
  const view = sorter.comparer.text.view;
  const last = sorter.length - 8;
  if (last < 0) return;
  for (let i = from; i < to; i += ITEM_WORDS) {
    const at = least(items[i + CURSOR] + 8, last);
    items[i + KEY_HIGH] = view.getInt32(at);
    items[i + KEY_LOW] = view.getInt32(at + 4);
  }
}

/** Moves the cursors on to those bytes, and mends the keys that wrap. */
function keyByNextBytes(sorter: ItemSorter, from: int, to: int): void {
  const items = sorter.items;
  const comparer = sorter.comparer;
  for (let i = from; i < to && comparer.budget >= 0; i += ITEM_WORDS) {
    if (isNearStart(comparer, items[i + CURSOR]) === 0) {
      items[i + CURSOR] += 8;
      continue;
    }
    const cursor = stepRound(comparer, items[i + CURSOR], 8);
    items[i + CURSOR] = cursor;
    items[i + KEY_HIGH] = keyAt(comparer, cursor);
    items[i + KEY_LOW] = keyAt(comparer, stepRound(comparer, cursor, 4));
  }
  comparer.budget -= least((to - from) >>> 2, 1 << 24) * TIE_COST;
}

/**
 * Gives a tie new keys, by how far each item agrees with one of them, the *pivot*. Of those below it, the one
 * that agrees further is greater, and of those above it smaller. Equal rotations go by position.
 */
function keyByPivot(sorter: ItemSorter, from: int, to: int): void {
  const items = sorter.items;
  const comparer = sorter.comparer;
  const pivot = items[oddOne(items, from, to) + CURSOR];
  let last = pivot;
  comparer.straight = 0;
  for (let i = from; i < to && comparer.budget >= 0; i += ITEM_WORDS) {
    const cursor = items[i + CURSOR];
    // In periodic text an item starts within the match of the one before it, and most of that holds for it too.
    const reach = comparer.straight;
    const overlaps = reach > MATCH_STRIDE && cursor - last < reach && last - cursor < reach;
    const known = overlaps ? least(reach, matchLength(comparer, cursor, last, 0)) : 0;
    const order = compareRotations(comparer, cursor, pivot, known);
    comparer.budget -= TIE_COST;
    last = cursor;
    if (order === 0) {
      items[i + KEY_HIGH] = 1 << 31;
      items[i + KEY_LOW] = cursor;
    } else {
      items[i + KEY_HIGH] = order < 0 ? comparer.common : ~comparer.common;
      items[i + KEY_LOW] = to - from > 2 * ITEM_WORDS ? keyAt(comparer, comparer.cursor) : 0;
      items[i + CURSOR] = comparer.cursor;
    }
  }
}

/** An item of a tie that differs from the middle one in what is before it. Where few do, placing them settles the tie. */
function oddOne(items: Words, from: int, to: int): int {
  let i = ((from + to) >>> 3) << 2;
  for (const usual = items[i + BEFORE]; items[i + BEFORE] === usual; ) {
    i = i + ITEM_WORDS < to ? i + ITEM_WORDS : from;
  }
  return i;
}
