/**
 * Step 3 of the paper where few LMS substrings are distinct: hash them all, and sort only the distinct ones.
 * The dictionary then stands in for the text, and is small enough to stay in the cache.
 */

import { allocateLike } from "../../../memory/arrays.ts";
import { createBits, listBits } from "../../arrays/bits.ts";
import { translate } from "../../arrays/counting.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { Level, LevelSymbols } from "../classify/lms.ts";
import { CHECKPOINT_WORDS, type Checkpoints, STRIDE } from "./substring-repeats.kernel.ts";
import { type SortedGroups, type Substrings, sortSubstrings, substringsOf } from "./substring-sort.ts";
import { GrowingTable } from "./substring-table.ts";

/** The distinct substrings of a level. A substring's *name* is its rank among them. */
export interface Dictionary<T extends LevelSymbols = LevelSymbols> {
  /** For each substring a guard, which exceeds every S symbol, then its symbols and its closing symbol. */
  symbols: T;
  /** By name, where a substring's first symbol is. */
  begins: Uint32Array;
  /** By name, where a substring's closing symbol is, which stands for the LMS position that follows it. */
  closings: Uint32Array;
}

const SUBSTRINGS_PER_CALL = 1 << 14;
/**
 * New substrings come fastest at the start. So while most substrings are repeats, a dictionary is judged as if
 * this much more of the text had been read.
 */
const HEAD_START = 1 / 8;
/** A closing symbol and a guard lie between one substring of a dictionary and the next. */
const GAP = 2;

/** Fills `names` with the name of each substring, or gives up where the dictionary would not pay. */
export function parse<T extends LevelSymbols>(
  level: Level<T>,
  alphabetSize: number,
  names: Uint32Array,
  workspace: Workspace,
): Dictionary<T> | undefined {
  listBits(level.lms, names, workspace);
  const table = numberSubstrings(level, alphabetSize, names, workspace.stage(0.05, 0.75));
  if (!table) return undefined;
  const dictionary = nameDictionary(level.symbols, table, alphabetSize, workspace.stage(0.75, 0.9));
  translate(names, table.begins, workspace.stage(0.9, 1));
  workspace.release(table.dictionary, table.begins);
  return dictionary;
}

/**
 * Replaces each of the level's LMS positions in `begins` with the number of its substring, in the order of first
 * occurrence, unless it gives up. The caller frees the table's `dictionary` and `begins`.
 */
export function numberSubstrings(
  level: Level,
  alphabetSize: number,
  begins: Uint32Array,
  workspace: Workspace,
): GrowingTable | undefined {
  const table = new GrowingTable(Math.min(4 * level.lmsCount, 2 ** 30 - 1), workspace);
  const checkpoints = createCheckpoints(level.lmsCount, workspace);
  const isParsed = internAll(substringsOf(level, alphabetSize, begins), table, checkpoints, workspace);
  workspace.release(table.slots, table.recent, checkpoints.slots);
  if (isParsed) return table;
  workspace.release(table.dictionary, table.begins);
  return undefined;
}

export function releaseDictionary({ symbols, begins, closings }: Dictionary, workspace: Workspace): void {
  workspace.release(symbols, begins, closings);
}

/** Later checkpoints push out earlier ones, so there need not be a slot for each. */
function createCheckpoints(lmsCount: number, workspace: Workspace): Checkpoints {
  const slotBits = Math.max(4, 31 - Math.clz32(lmsCount / STRIDE));
  const slots = workspace.allocate(Uint32Array, CHECKPOINT_WORDS << slotBits);
  return { slots, slotBits, wait: 0, lastWait: 0, foundSubstring: 0, foundBegin: 0 };
}

/** Replaces the begin of each substring with its number in the table. */
function internAll(
  substrings: Substrings,
  table: GrowingTable,
  checkpoints: Checkpoints,
  { kernels, tuning, report }: Workspace,
): boolean {
  const { begins, count, length, width } = substrings;
  for (let k = 0; k < count; ) {
    const to = Math.min(count, k + SUBSTRINGS_PER_CALL);
    const headStart = 2 * table.count < k ? length * HEAD_START : 0;
    const reach = Math.min(length, (to < count ? begins[to] : length) + headStart);
    k = kernels.internSubstrings(table, checkpoints, substrings, k, to);
    if (k < to && !table.makeRoom(tuning.dictionaryGrace + reach * width * tuning.dictionaryShare))
      return false;
    report("parsing", k, count);
  }
  return true;
}

/** Sorts the `count` substrings of a dictionary. `begins` has an entry after theirs. */
export function sortDictionary(
  symbols: LevelSymbols,
  alphabetSize: number,
  begins: Uint32Array,
  count: number,
  workspace: Workspace,
): SortedGroups {
  const none = createBits(count, workspace);
  const layout = { symbols, starts: none, nameStarts: none, lmsCount: count };
  const order = workspace.allocate(Uint32Array, count);
  const groups = sortSubstrings(substringsOf(layout, alphabetSize, begins, GAP), order, workspace);
  workspace.release(none);
  return groups;
}

/** Leaves the name of each substring, by its number, in `table.begins`. */
function nameDictionary<T extends LevelSymbols>(
  model: T,
  { dictionary, byteLength, begins: offsets, count }: GrowingTable,
  alphabetSize: number,
  workspace: Workspace,
): Dictionary<T> {
  const width = model.BYTES_PER_ELEMENT;
  const symbols = allocateLike(model, byteLength / width, workspace) as LevelSymbols as T;
  new Uint8Array(symbols.buffer, symbols.byteOffset, byteLength).set(dictionary.subarray(0, byteLength));
  for (let id = 0; id < count; id++) offsets[id] /= width;
  offsets[count] = symbols.length + 1;

  const { order, heads } = sortDictionary(symbols, alphabetSize, offsets, count, workspace);
  workspace.release(heads);
  const begins = workspace.allocate(Uint32Array, count);
  const closings = workspace.allocate(Uint32Array, count);
  for (let name = 0; name < count; name++) {
    begins[name] = offsets[order[name]];
    closings[name] = offsets[order[name] + 1] - GAP;
  }
  for (let name = 0; name < count; name++) offsets[order[name]] = name;
  workspace.release(order);
  return { symbols, begins, closings };
}
