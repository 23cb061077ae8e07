/** The top level of the sort, on bytes: picks how phrases are named, recurses, and induces. */

import { portion } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import type { Bits } from "../bits.ts";
import { type Cycles, shiftCycles } from "../lyndon/cycles.ts";
import { countBytes, tally, translate } from "../symbols.ts";
import { allocatePool } from "./block-queues.ts";
import { unlessOverBudget, withinBudget } from "./budget.ts";
import { type Dictionary, parse } from "./dictionary.ts";
import { type Buckets, induceBytes } from "./induce-bytes.ts";
import { classify, type Level, listSeeds } from "./lms.ts";
import { sortLms, sortNames } from "./name-level.ts";
import {
  findSingles,
  noObserver,
  positionRecorder,
  RowFinder,
  type RowObserver,
  type Singles,
} from "./observers.ts";
import { expandRuns, isRepetitive, transformToRuns } from "./repetitive.ts";
import { type Context, stage } from "./tuning.ts";

/** A level of bytes, with what all ways of sorting it need. */
interface ByteLevel extends Level<Uint8Array> {
  singles: Singles;
  /** An entry per phrase. */
  names: Uint32Array;
  /** Set if the phrases were named through a dictionary. */
  dictionary: Dictionary<Uint8Array> | undefined;
}

/** The share of the work that is done when the level is prepared, its phrases are sorted, and its seeds are in place. */
const PREPARED = 0.2;
const SORTED = 0.72;
const SEEDED = 0.75;

/** The last column of chained cycles, and the rows of the `watched` positions. `consume` frees the symbols. */
export function transformBytes(
  cycles: Cycles<Uint8Array>,
  watched: Bits | undefined,
  consume: boolean,
  context: Context,
): { last: Uint8Array<ArrayBuffer>; rows: Uint32Array } {
  const { length } = cycles.symbols;
  const level = prepare(cycles, context);
  const { dictionary } = level;
  const finder = watched && new RowFinder(level, level.singles, watched);
  let last: Uint8Array<ArrayBuffer>;
  if (dictionary) {
    if (consume) release(level.symbols);
    const fromRuns = finder ? undefined : induceFromRuns(level, dictionary, length, context);
    last = fromRuns ?? induceFromDictionary(level, dictionary, length, finder, context);
  } else {
    last = induceFromText(level, finder?.observer() ?? noObserver(), context);
    if (consume) release(level.symbols);
  }
  return { last, rows: finder?.finish() ?? new Uint32Array(0) };
}

/** The circular suffix array of chained cycles. */
export function sortBytes(cycles: Cycles<Uint8Array>, context: Context): Uint32Array<ArrayBuffer> {
  const order = allocate(Uint32Array, cycles.symbols.length);
  const level = prepare(cycles, context);
  release(induceFromText(level, positionRecorder(order, level.singles), context));
  return order;
}

function prepare(cycles: Cycles<Uint8Array>, context: Context): ByteLevel {
  const level = classify(cycles);
  const names = allocate(Uint32Array, level.phraseCount);
  const isLarge = level.symbols.length >= context.tuning.dictionaryFrom;
  const dictionary = isLarge ? parse(level, 256, names, stage(context, 0.02, PREPARED)) : undefined;
  return { ...level, names, dictionary, singles: findSingles(level) };
}

function induce(
  source: Uint8Array,
  pool: Uint32Array,
  buckets: Buckets,
  observer: RowObserver,
  { report }: Context,
): Uint8Array<ArrayBuffer> {
  const last = induceBytes(source, pool, buckets, observer, portion(report, SEEDED, 1));
  release(pool);
  return last;
}

function induceFromText(level: ByteLevel, observer: RowObserver, context: Context): Uint8Array<ArrayBuffer> {
  const { symbols, names: scratch } = level;
  const pool = allocatePool(scratch.length);
  const order = pool.subarray(0, scratch.length);
  sortLms(
    level,
    256,
    order,
    scratch,
    withinBudget(symbols.length, scratch.length, stage(context, PREPARED, SORTED)),
  );
  const buckets = {
    sizes: countBytes(symbols),
    seeds: allocate(Uint32Array, 256),
    singles: level.singles.counts,
  };
  listSeeds(level, scratch, buckets.seeds);
  translate(order, scratch, portion(context.report, SORTED, SEEDED));
  release(scratch, level.lms, level.phraseStarts);
  return induce(symbols, pool, buckets, observer, context);
}

function induceFromRuns(
  level: ByteLevel,
  dictionary: Dictionary<Uint8Array>,
  length: number,
  context: Context,
): Uint8Array<ArrayBuffer> | undefined {
  if (!isRepetitive(level.names, context.tuning)) return undefined;
  const singles = allocate(Uint32Array, 256);
  singles.set(level.singles.counts);
  const parsed = { symbols: level.names, starts: level.phraseStarts };
  const held = [level.names, level.lms, level.starts, level.phraseStarts, ...Object.values(dictionary)];
  const runs = unlessOverBudget(length, held, () =>
    transformToRuns(length, dictionary, parsed, singles, stage(context, PREPARED, 0.95)),
  );
  release(singles);
  if (!runs) return undefined;
  release(level.names, level.lms, level.starts);
  return expandRuns(runs, length);
}

function induceFromDictionary(
  level: ByteLevel,
  dictionary: Dictionary<Uint8Array>,
  length: number,
  finder: RowFinder | undefined,
  context: Context,
): Uint8Array<ArrayBuffer> {
  const { names, phraseStarts } = level;
  const buckets = countBuckets(dictionary, names, level.singles);
  const separated = finder?.separate(dictionary, names);
  release(level.lms, level.starts);
  const pool = allocatePool(names.length);
  const order = pool.subarray(0, names.length);
  const parsed = { symbols: names, starts: phraseStarts };
  sortNames(
    parsed,
    dictionary.begins.length,
    order,
    withinBudget(length, names.length, stage(context, PREPARED, SORTED)),
    separated ? "positions" : "column",
  );

  // The seed of an S* position is where the phrase before it closes.
  if (separated) {
    translate(names, dictionary.closings);
    separated.phrases.forEach((phrase, copy) => {
      names[phrase] = separated.closings[copy];
    });
    shiftCycles(parsed);
  }
  translate(order, separated ? names : dictionary.closings, portion(context.report, SORTED, SEEDED));
  release(names);
  return induce(
    separated?.source ?? dictionary.symbols,
    pool,
    buckets,
    finder?.observer() ?? noObserver(),
    context,
  );
}

function countBuckets(
  { symbols, begins, closings }: Dictionary<Uint8Array>,
  names: Uint32Array,
  singles: Singles,
): Buckets {
  const frequencies = allocate(Uint32Array, begins.length);
  tally(names, frequencies);
  const sizes = singles.counts.slice();
  const seeds = new Uint32Array(256);
  for (let name = 0; name < begins.length; name++) {
    const frequency = frequencies[name];
    seeds[symbols[begins[name]]] += frequency;
    for (let at = begins[name], end = closings[name]; at < end; at++) sizes[symbols[at]] += frequency;
  }
  release(frequencies);
  return { sizes, seeds, singles: singles.counts };
}
