/** The top level of the sort, on bytes: picks how phrases are named, recurses, and induces. */
import { allocate, release } from "../../contract/memory.ts";
import { portion } from "../../contract/report.ts";
import type { Bits } from "../bits.ts";
import { type Cycles, shiftCycles } from "../lyndon/cycles.ts";
import { countBytes, tally, translate } from "../symbols.ts";
import { allocatePool } from "./block-queues.ts";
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

/** The share of the work that is done when the level is prepared, and when its seeds are sorted. */
const PREPARED = 0.2;
const SORTED = 0.8;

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
    last = fromRuns ?? induceFromDictionary(level, dictionary, finder, context);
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

/** A pool that starts with the phrase numbers, in the order of their rotations. */
function sortIntoPool(level: ByteLevel, context: Context): Uint32Array {
  const { names, dictionary, phraseStarts: starts } = level;
  const pool = allocatePool(names.length);
  const order = pool.subarray(0, names.length);
  const sorting = stage(context, PREPARED, SORTED - 0.04);
  if (dictionary) sortNames({ symbols: names, starts }, dictionary.begins.length, order, sorting);
  else sortLms(level, 256, order, names, sorting);
  return pool;
}

/** Replaces the phrase numbers in the pool with their `seeds`, which are freed, and induces. */
function induce(
  source: Uint8Array,
  pool: Uint32Array,
  seeds: Uint32Array,
  buckets: Buckets,
  observer: RowObserver,
  { report }: Context,
): Uint8Array<ArrayBuffer> {
  translate(pool.subarray(0, seeds.length), seeds, portion(report, SORTED - 0.04, SORTED));
  release(seeds);
  const last = induceBytes(source, pool, buckets, observer, portion(report, SORTED, 1));
  release(pool);
  return last;
}

function induceFromText(level: ByteLevel, observer: RowObserver, context: Context): Uint8Array<ArrayBuffer> {
  const pool = sortIntoPool(level, context);
  const buckets = {
    sizes: countBytes(level.symbols),
    seeds: allocate(Uint32Array, 256),
    singles: level.singles.counts,
  };
  listSeeds(level, level.names, buckets.seeds);
  release(level.lms, level.phraseStarts);
  return induce(level.symbols, pool, level.names, buckets, observer, context);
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
  const runs = transformToRuns(length, dictionary, parsed, singles, stage(context, PREPARED, 0.95));
  release(singles);
  if (!runs) return undefined;
  release(level.names, level.lms, level.starts);
  return expandRuns(runs, length);
}

function induceFromDictionary(
  level: ByteLevel,
  dictionary: Dictionary<Uint8Array>,
  finder: RowFinder | undefined,
  context: Context,
): Uint8Array<ArrayBuffer> {
  const { names, phraseStarts } = level;
  const buckets = countBuckets(dictionary, names, level.singles);
  const separated = finder?.separate(dictionary, names);
  release(level.lms, level.starts);
  const pool = sortIntoPool(level, context);

  // The seed of an S* position is where the phrase before it closes.
  translate(names, dictionary.closings);
  separated?.phrases.forEach((phrase, copy) => {
    names[phrase] = separated.closings[copy];
  });
  shiftCycles({ symbols: names, starts: phraseStarts });
  return induce(
    separated?.source ?? dictionary.symbols,
    pool,
    names,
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
