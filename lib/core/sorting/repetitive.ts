/**
 * The way for repetitive text. Every level gets a dictionary, down to one that is short or varied, and
 * every column comes back up as runs. So only parsing costs as much as the text is long. grlBWT
 * (github.com/ddiazdom/grlBWT) also keeps its intermediate data compressed, for the ordinary BWT.
 */
import { allocate, release } from "../../memory/allocate.ts";
import { countBits, createBits } from "../bits.ts";
import type { Runs } from "../kernels/induce-runs.ts";
import { SAMPLE_BITS } from "../kernels/stretches.ts";
import type { Cycles } from "../lyndon/cycles.ts";
import { inChunks } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";
import { type Dictionary, parse, releaseDictionary } from "./dictionary.ts";
import { allocateRuns, induceRuns, releaseRuns } from "./induce-runs.ts";
import { classify, forEachSingle } from "./lms.ts";
import { sortNames } from "./name-level.ts";
import { type Context, stage, type Tuning } from "./tuning.ts";

/** What holds for every level below the bytes. */
interface Descent {
  maxRuns: number;
  /** The share of a level that its dictionary may take. */
  share: number;
}

/** Estimates from a sample whether few stretches of these names are distinct. */
export function isRepetitive(names: Uint32Array, { repetitiveFrom, repetitiveShare }: Tuning): boolean {
  if (names.length < repetitiveFrom) return false;
  // There is a bit for each sample at least, so few collide while the share is small.
  const seenBits = Math.max(5, 32 - Math.clz32(names.length) - SAMPLE_BITS);
  const seen = createBits(2 ** seenBits);
  const mostSamples = (names.length * repetitiveShare) / 2 ** SAMPLE_BITS;
  const stride = Math.ceil(names.length / 8);
  let samples = 0;
  for (let from = 0; from < names.length && samples <= mostSamples; from += stride) {
    kernels.sampleStretches(names, from, Math.min(names.length, from + stride), seen, seenBits);
    samples = countBits(seen);
  }
  release(seen);
  return samples <= mostSamples;
}

/** The last column of a text of `length` bytes as runs, from its dictionary and its parse, unless they are too many. */
export function transformToRuns(
  length: number,
  dictionary: Dictionary<Uint8Array>,
  parsed: Cycles<Uint32Array>,
  singles: Uint32Array,
  context: Context,
): Runs | undefined {
  const maxRuns = Math.ceil(length * context.tuning.runShare);
  // The start of a repetitive text is as new as any other, so a dictionary is judged against the whole.
  const tuning = { ...context.tuning, dictionaryShare: 0 };
  const descent = { maxRuns, share: context.tuning.dictionaryShare };
  const seeds = namesToRuns(parsed, dictionary.begins.length, descent, { ...stage(context, 0, 0.8), tuning });
  if (!seeds) return undefined;
  const source = allocate(Uint32Array, dictionary.symbols.length);
  source.set(dictionary.symbols);
  const runs = induceRuns(
    source,
    dictionary.closings,
    singles,
    seeds,
    maxRuns,
    stage(context, 0.8, 1).report,
  );
  release(source);
  return runs;
}

/** Writes out runs that add up to `length`, and frees them. */
export function expandRuns(runs: Runs, length: number): Uint8Array<ArrayBuffer> {
  const bytes = allocate(Uint8Array, length);
  let end = 0;
  inChunks(runs.count, (from, to) => {
    end = kernels.expandRuns(runs, from, to, bytes, end);
  });
  releaseRuns(runs);
  return bytes;
}

function namesToRuns(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  descent: Descent,
  context: Context,
): Runs | undefined {
  const { length, byteLength } = cycles.symbols;
  if (length <= context.tuning.repetitiveFrom)
    return sortToRuns(cycles, alphabetSize, descent.maxRuns, context);
  const level = classify(cycles);
  const names = allocate(Uint32Array, level.phraseCount);
  const tuning = { ...context.tuning, dictionaryGrace: byteLength * descent.share };
  const dictionary = parse(level, alphabetSize, names, { ...stage(context, 0, 0.5), tuning });
  const parsed = { symbols: names, starts: level.phraseStarts };
  const seeds =
    dictionary && namesToRuns(parsed, dictionary.begins.length, descent, stage(context, 0.5, 0.9));
  const singles = allocate(Uint32Array, alphabetSize);
  forEachSingle(level, (position) => singles[cycles.symbols[position]]++);
  release(names, level.lms, level.phraseStarts);

  let runs: Runs | undefined;
  if (!dictionary) runs = sortToRuns(cycles, alphabetSize, descent.maxRuns, stage(context, 0.5, 1));
  else {
    const maxRuns = Math.min(descent.maxRuns, length + 1);
    const { report } = stage(context, 0.9, 1);
    runs = seeds && induceRuns(dictionary.symbols, dictionary.closings, singles, seeds, maxRuns, report);
    releaseDictionary(dictionary);
  }
  release(singles);
  return runs;
}

/** The bottom level is sorted as any other, unless it may have too many runs. */
function sortToRuns(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  maxRuns: number,
  context: Context,
): Runs | undefined {
  const { length } = cycles.symbols;
  if (length > 2 * maxRuns) return undefined;
  const column = allocate(Uint32Array, length);
  sortNames(cycles, alphabetSize, column, context, "column");

  const runs = allocateRuns(length);
  runs.count = 0;
  for (let row = 0; row < length; row++) {
    if (row === 0 || column[row] !== column[row - 1]) runs.symbols[runs.count++] = column[row];
    runs.lengths[runs.count - 1]++;
  }
  release(column);
  return runs;
}
