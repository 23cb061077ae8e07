import { type Bits, bitAt, countBitsBefore, createBits, rankOver, setBit } from "../../../arrays/bits.ts";
import { translate } from "../../../arrays/counting.ts";
import { KeySorter } from "../../../arrays/key-sort.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { conjugateArray } from "../../../transforms/ebwt.ts";
import type { Level } from "../parse/level.ts";
import { nameOfPhrase, nameOfPower } from "../parse/namer.ts";

/** No loop comes as often as this. */
export const MOST_TIMES = 2 ** 40;

export interface SortedLevel {
  level: Level;
  /** The dictionary's symbols, which are letters or the ranks of the names below, and where each entry ends. */
  symbols: Uint8Array | Uint32Array;
  ends: Uint32Array;
  /** The letters that each symbol stands for, unless it is one. */
  symbolLetters: Float64Array | undefined;
  /** The positions of `symbols`, in the order of their rotations. */
  order: Uint32Array;
  entryAt: (position: number) => number;
  /** The entries in order, and the rank of each. */
  phrases: Uint32Array;
  phraseRanks: Uint32Array;
  /** The names in order, the rank of each, and the letters that each rank stands for. */
  names: Uint32Array;
  nameRanks: Uint32Array;
  nameLetters: Float64Array;
  /** Those of the above that it has allocated. */
  arrays: ArrayBufferView[];
}

/** Sorts the rotations of a level's dictionary, and with them its phrases and its names. It overwrites the names in it with their ranks. */
export function sortLevel(level: Level, below: SortedLevel | undefined, workspace: Workspace): SortedLevel {
  const { bytes, starts, count, byteLength } = level.phrases;
  const ends = workspace.allocate(Uint32Array, count);
  for (let entry = 0; entry < count; entry++) ends[entry] = starts[entry + 1] / level.stride;
  const symbols = below
    ? new Uint32Array(bytes.buffer, bytes.byteOffset, byteLength / level.stride)
    : bytes.subarray(0, byteLength);
  if (below) translate(symbols as Uint32Array, below.nameRanks, workspace.stage(0, 0));
  const order = workspace.withHeap(0, (scope) =>
    scope.copyOut(conjugateArray({ bytes: symbols, ends }, scope)),
  );

  const isEnd: Bits = createBits(symbols.length, workspace);
  for (const end of ends) setBit(isEnd, end);
  const endsBefore = countBitsBefore(isEnd, workspace);
  const rank = rankOver(isEnd, endsBefore);
  const entryAt = (position: number): number => rank(position + 1);
  const phrases = workspace.allocate(Uint32Array, count);
  const phraseRanks = workspace.allocate(Uint32Array, count);
  for (let row = 0, next = 0; row < order.length; row++) {
    const position = order[row];
    if (position > 0 && !bitAt(isEnd, position)) continue;
    phrases[next] = entryAt(position);
    phraseRanks[phrases[next]] = next++;
  }
  const { names, nameRanks } = sortNames(level, phrases, phraseRanks, workspace);
  const nameLetters = workspace.allocate(Float64Array, names.length);
  for (let at = 0; at < names.length; at++) nameLetters[at] = level.lettersOf(names[at]);
  const arrays = [ends, order, isEnd, endsBefore, phrases, phraseRanks, names, nameRanks, nameLetters];
  return {
    level,
    symbols,
    symbolLetters: below?.nameLetters,
    ends,
    order,
    entryAt,
    phrases,
    phraseRanks,
    names,
    nameRanks,
    nameLetters,
    arrays,
  };
}

/**
 * The names of a loop X are in this order: its powers before a smaller phrase, from the shortest; X itself,
 * which is XXX…; and its powers before a greater phrase, from the longest. Ties go by that phrase.
 */
function sortNames(
  { namer }: Level,
  phrases: Uint32Array,
  phraseRanks: Uint32Array,
  workspace: Workspace,
): Pick<SortedLevel, "names" | "nameRanks"> {
  const { count } = namer.powers;
  const names = workspace.allocate(Uint32Array, phrases.length + count);
  const nameRanks = workspace.allocate(Uint32Array, 2 * Math.max(phrases.length, count));
  const nextRank = (power: number): number => phraseRanks[namer.nextOf(power)];
  const loopRank = (power: number): number => phraseRanks[namer.loopOf(power)];
  const rises = (power: number): boolean => nextRank(power) > loopRank(power);
  const side = (power: number): number => 2 * loopRank(power) + Number(rises(power));
  const sorter = new KeySorter(count, workspace);
  const powers = sorter.items;
  for (let power = 0; power < count; power++) powers[power] = power;
  sorter.sortBy(nextRank);
  sorter.sortBy((power) => (rises(power) ? MOST_TIMES - namer.timesOf(power) : namer.timesOf(power)));
  sorter.sortBy(side);
  for (let rank = 0, at = 0; rank + at < names.length; ) {
    const isPowerNext = at < count && side(powers[at]) <= 2 * rank;
    const place = rank + at;
    names[place] = isPowerNext ? nameOfPower(powers[at++]) : nameOfPhrase(phrases[rank++]);
    nameRanks[names[place]] = place;
  }
  sorter.release();
  return { names, nameRanks };
}
