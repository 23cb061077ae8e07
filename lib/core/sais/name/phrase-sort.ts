/**
 * Step 3 of the paper, by radix sort where the paper induces: each phrase is read once, and only as
 * far as it has company, so time is linear in the symbols and the alphabet.
 */

import { createBits, nextBit, setBit } from "../../arrays/bits.ts";
import { sizesToStarts } from "../../arrays/counting.ts";
import { KeySorter } from "../../arrays/key-sort.ts";
import { isBytes, viewOf } from "../../arrays/symbols.ts";
import { CHUNK, inChunks } from "../../runtime/chunks.ts";
import type { Tuning } from "../../runtime/tuning.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { Level } from "../classify/lms.ts";
import type { PhraseSource } from "./phrase-keys.kernel.ts";
import { BATCH_ROWS, type GroupSorter, type Groups } from "./phrase-sort.kernel.ts";

export interface Phrases extends PhraseSource {
  /** All symbols are below this. */
  alphabetSize: number;
  count: number;
}

export interface SortedGroups extends Groups {
  /** No group has more phrases than this. */
  sizeLimit: number;
}

/** From this many phrases of bytes, the first split goes by two bytes. */
const TWO_BYTES_FROM = 1 << 15;
/** Where memory allows, each phrase's first key is read in the order of the text, which saves two misses. */
const FIRST_KEYS_SHARE = 0.35;
const FIRST_KEYS_UP_TO = 1 << 27;
/** What a phrase then needs: its key, and a share of the buffers. */
const BYTES_WITH_FIRST_KEY = 6;
/** A key, an item, a spare for each, and a word in both lists of open groups. */
const BUFFER_BYTES_PER_KEY = 24;

/** The phrases of a level, or with a `gap` those of a dictionary. */
export function phrasesOf(
  { symbols, starts, phraseStarts, phraseCount }: Omit<Level, "lms">,
  alphabetSize: number,
  begins: Uint32Array,
  gap = 0,
): Phrases {
  const symbolBits = Math.max(1, 32 - Math.clz32(alphabetSize - 1));
  return {
    width: symbols.BYTES_PER_ELEMENT,
    bytes: viewOf(symbols),
    names: isBytes(symbols) ? new Uint32Array(0) : symbols,
    length: symbols.length,
    symbolBits,
    step: Math.floor(31 / symbolBits),
    begins,
    gap,
    phraseStarts,
    starts,
    alphabetSize,
    count: phraseCount,
  };
}

/** The most keys that are held at once while `count` phrases are sorted in `bytes` of memory. */
function bufferCapacity(count: number, bytes: number, tuning: Tuning): number {
  // A group that exceeds the buffers takes a byte for each of its phrases.
  const fitting = Math.floor((bytes - count) / BUFFER_BYTES_PER_KEY);
  return Math.min(count, Math.max(tuning.bufferFloor, Math.min(count >>> 3, fitting)));
}

/** Fills `order` with the phrases' numbers, sorted into groups of equal phrases. */
export function sortPhrases(phrases: Phrases, order: Uint32Array, workspace: Workspace): SortedGroups {
  const { tuning } = workspace;
  const { tableBytes } = workspace.budget;
  const { count } = phrases;
  const groups = { order, heads: createBits(count, workspace) };
  setBit(groups.heads, count);
  const depth = phrases.width === 1 && count >= TWO_BYTES_FROM ? 2 : 1;
  const keepsKeys =
    count <= Math.min(FIRST_KEYS_UP_TO, phrases.length * FIRST_KEYS_SHARE) &&
    phrases.alphabetSize <= phrases.length / 4 &&
    count * BYTES_WITH_FIRST_KEY + 4 * phrases.alphabetSize <= tableBytes;
  const firstKeys = workspace.allocate(Uint32Array, keepsKeys ? count : 0);
  const split = phrases.width === 1 ? 0.4 : 0.15;
  const largest = splitByLead(phrases, depth, groups, firstKeys, workspace.stage(0, split));
  const capacity = Math.min(
    bufferCapacity(count, tableBytes - firstKeys.byteLength, tuning),
    Math.max(largest, BATCH_ROWS),
  );
  const large = createSorter(phrases, groups, firstKeys, capacity, workspace);
  const small = createSorter(phrases, groups, firstKeys, Math.min(capacity, BATCH_ROWS), workspace);
  if (count > 0) sortGroups(large, small, depth, workspace.stage(split, 1));
  for (const { buffers, open, stillOpen } of [large, small]) {
    buffers.release();
    workspace.release(open, stillOpen);
  }
  workspace.release(firstKeys);
  return { ...groups, sizeLimit: largest };
}

function createSorter(
  source: Phrases,
  groups: Groups,
  firstKeys: Uint32Array,
  capacity: number,
  workspace: Workspace,
): GroupSorter & { buffers: KeySorter } {
  return {
    source,
    groups,
    firstKeys,
    firstDepth: 0,
    buffers: new KeySorter(capacity, workspace),
    capacity,
    open: workspace.allocate(Uint32Array, capacity),
    stillOpen: workspace.allocate(Uint32Array, capacity),
    openWords: 0,
    openItems: 0,
  };
}

/** A counting sort by the first `depth` symbols. No phrase ends that soon. Returns the size of the largest group. */
function splitByLead(
  phrases: Phrases,
  depth: number,
  { order, heads }: Groups,
  firstKeys: Uint32Array,
  workspace: Workspace,
): number {
  const next = workspace.allocate(Uint32Array, phrases.alphabetSize ** depth);
  const leads = workspace.allocate(Uint32Array, Math.min(phrases.count, CHUNK));
  const items = workspace.allocate(Uint32Array, leads.length);
  const keys = workspace.allocate(Uint32Array, leads.length);
  const { kernels } = workspace;
  const tally = (from: number, to: number): void => {
    kernels.loadLeads(phrases, from, to, depth, leads);
    kernels.tally(leads, next, 0, to - from);
  };
  const scatter = (from: number, to: number): void => {
    kernels.loadLeads(phrases, from, to, depth, leads);
    kernels.scatterByLead(leads, from, to, next, order);
    if (firstKeys.length === 0) return;
    kernels.countUp(items, from, to);
    kernels.loadKeys(phrases, items, keys, to - from, depth);
    kernels.scatterKeys(keys, leads, to - from, firstKeys);
  };
  inChunks(phrases.count, tally, workspace.stage(0, 0.2).report);
  sizesToStarts(next, workspace);
  const largest = kernels.markHeads(next, next.length, phrases.count, heads);
  inChunks(phrases.count, scatter, workspace.stage(0.2, 1).report);
  workspace.release(next, leads, items, keys);
  return largest;
}

function sortGroups(sorter: GroupSorter, small: GroupSorter, leadDepth: number, workspace: Workspace): void {
  const { order, heads } = sorter.groups;
  /** Stretches of rows whose groups agree up to a depth. The last comes first in the order. */
  const pending = [{ from: 0, to: order.length, depth: leadDepth, hasKeys: sorter.firstKeys.length > 0 }];
  for (let rows = pending.pop(); rows; rows = pending.pop()) {
    const { from, to, depth } = rows;
    sorter.firstDepth = rows.hasKeys ? depth : 0;
    small.firstDepth = sorter.firstDepth;
    let reached = workspace.kernels.sortSmallGroups(sorter, small, from, to, depth);
    const isLarge = reached === from;
    if (isLarge) reached = nextBit(heads, from + 1);
    if (reached < to) pending.push({ ...rows, from: reached });
    const nextDepth = isLarge ? splitInPlace(sorter, from, reached, depth, workspace) : undefined;
    if (nextDepth !== undefined) pending.push({ from, to: reached, depth: nextDepth, hasKeys: false });
    workspace.report(from / order.length, "sorting");
  }
}

/**
 * Splits a group that exceeds the buffers by the top eight bits in which its keys differ. Returns the
 * depth from which its parts are to be sorted, unless its phrases are all equal.
 */
function splitInPlace(
  sorter: GroupSorter,
  from: number,
  to: number,
  depth: number,
  workspace: Workspace,
): number | undefined {
  const { source, groups, capacity } = sorter;
  const { keys } = sorter.buffers;
  const items = groups.order.subarray(from, to);
  const scanKeys = (visit: (count: number, offset: number) => void): void => {
    for (let offset = 0, step = Math.min(capacity, 1 << 15); offset < items.length; offset += step) {
      const count = Math.min(step, items.length - offset);
      workspace.kernels.loadKeys(source, items.subarray(offset), keys, count, depth);
      visit(count, offset);
    }
  };

  let model = 0;
  let differences = 0;
  scanKeys((count, offset) => {
    if (offset === 0) model = keys[0];
    differences |= workspace.kernels.keyDifferences(keys, count, model);
  });
  if (differences === 0) return (model & 1) === 0 ? depth + source.step : undefined;

  const shift = Math.max(0, 24 - Math.clz32(differences));
  const digits = workspace.allocate(Uint8Array, items.length);
  const next = workspace.allocate(Uint32Array, 257);
  scanKeys((count, offset) => workspace.kernels.takeDigits(keys, count, shift, digits, offset, next));
  sizesToStarts(next, workspace);
  const starts = next.slice();
  for (let digit = 0; digit < 256; digit++) {
    if (starts[digit] === starts[digit + 1]) continue;
    setBit(groups.heads, from + starts[digit]);
    workspace.kernels.gatherDigit(items, digits, next, digit, starts[digit + 1]);
  }
  workspace.release(digits, next);
  return depth;
}
