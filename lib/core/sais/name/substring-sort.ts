/**
 * Step 3 of the paper, by radix sort where the paper induces: each LMS substring is read once, and only as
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
import type { SubstringSource } from "./substring-keys.kernel.ts";
import { BATCH_ROWS, type GroupSorter, type Groups } from "./substring-sort.kernel.ts";

export interface Substrings extends SubstringSource {
  /** All symbols are below this. */
  alphabetSize: number;
  count: number;
}

export interface SortedGroups extends Groups {
  /** No group has more substrings than this. */
  sizeLimit: number;
}

/** From this many substrings of bytes, the first split goes by two bytes. */
const TWO_BYTES_FROM = 1 << 15;
/** Where memory allows, each substring's first key is read in the order of the text, which saves two misses. */
const FIRST_KEYS_SHARE = 0.35;
const FIRST_KEYS_UP_TO = 1 << 27;
/** What a substring then needs: its key, and a share of the buffers. */
const BYTES_WITH_FIRST_KEY = 6;
/** A key, an item, a spare for each, and a word in both lists of open groups. */
const BUFFER_BYTES_PER_KEY = 24;

/** The substrings of a level, or with a `gap` those of a dictionary. */
export function substringsOf(
  { symbols, starts, nameStarts, lmsCount }: Omit<Level, "lms">,
  alphabetSize: number,
  begins: Uint32Array,
  gap = 0,
): Substrings {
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
    nameStarts,
    starts,
    alphabetSize,
    count: lmsCount,
  };
}

/** The most keys that are held at once while `count` substrings are sorted in `bytes` of memory. */
function bufferCapacity(count: number, bytes: number, tuning: Tuning): number {
  // A group that exceeds the buffers takes a byte for each of its substrings.
  const fitting = Math.floor((bytes - count) / BUFFER_BYTES_PER_KEY);
  return Math.min(count, Math.max(tuning.bufferFloor, Math.min(count >>> 3, fitting)));
}

/** Fills `order` with the substrings' numbers, sorted into groups of equal substrings. */
export function sortSubstrings(
  substrings: Substrings,
  order: Uint32Array,
  workspace: Workspace,
): SortedGroups {
  const { tuning } = workspace;
  const { tableBytes } = workspace.budget;
  const { count } = substrings;
  const groups = { order, heads: createBits(count, workspace) };
  setBit(groups.heads, count);
  const depth = substrings.width === 1 && count >= TWO_BYTES_FROM ? 2 : 1;
  const keepsKeys =
    count <= Math.min(FIRST_KEYS_UP_TO, substrings.length * FIRST_KEYS_SHARE) &&
    substrings.alphabetSize <= substrings.length / 4 &&
    count * BYTES_WITH_FIRST_KEY + 4 * substrings.alphabetSize <= tableBytes;
  const firstKeys = workspace.allocate(Uint32Array, keepsKeys ? count : 0);
  const split = substrings.width === 1 ? 0.4 : 0.15;
  const largest = splitByLead(substrings, depth, groups, firstKeys, workspace.stage(0, split));
  const capacity = Math.min(
    bufferCapacity(count, tableBytes - firstKeys.byteLength, tuning),
    Math.max(largest, BATCH_ROWS),
  );
  const large = createSorter(substrings, groups, firstKeys, capacity, workspace);
  const small = createSorter(substrings, groups, firstKeys, Math.min(capacity, BATCH_ROWS), workspace);
  if (count > 0) sortGroups(large, small, depth, workspace.stage(split, 1));
  for (const { buffers, open, stillOpen } of [large, small]) {
    buffers.release();
    workspace.release(open, stillOpen);
  }
  workspace.release(firstKeys);
  return { ...groups, sizeLimit: largest };
}

function createSorter(
  source: Substrings,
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

/**
 * A counting sort by the first `depth` symbols. No substring ends that soon. Returns the size of the largest
 * group.
 */
function splitByLead(
  substrings: Substrings,
  depth: number,
  { order, heads }: Groups,
  firstKeys: Uint32Array,
  workspace: Workspace,
): number {
  const next = workspace.allocate(Uint32Array, substrings.alphabetSize ** depth);
  const leads = workspace.allocate(Uint32Array, Math.min(substrings.count, CHUNK));
  const items = workspace.allocate(Uint32Array, leads.length);
  const keys = workspace.allocate(Uint32Array, leads.length);
  const { kernels } = workspace;
  const tally = (from: number, to: number): void => {
    kernels.loadLeads(substrings, from, to, depth, leads);
    kernels.tally(leads, next, 0, to - from);
  };
  const scatter = (from: number, to: number): void => {
    kernels.loadLeads(substrings, from, to, depth, leads);
    kernels.scatterByLead(leads, from, to, next, order);
    if (firstKeys.length === 0) return;
    kernels.countUp(items, from, to);
    kernels.loadKeys(substrings, items, keys, to - from, depth);
    kernels.scatterKeys(keys, leads, to - from, firstKeys);
  };
  inChunks(substrings.count, tally, workspace.stage(0, 0.2).report);
  sizesToStarts(next, workspace);
  const largest = kernels.markHeads(next, next.length, substrings.count, heads);
  inChunks(substrings.count, scatter, workspace.stage(0.2, 1).report);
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
    workspace.report("sorting", from, order.length);
  }
}

/**
 * Splits a group that exceeds the buffers by the top eight bits in which its keys differ. Returns the
 * depth from which its parts are to be sorted, unless its substrings are all equal.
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
