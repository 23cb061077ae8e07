/**
 * The way for repetitive text. Every level gets a dictionary, down to one that is short or varied, and
 * every column comes back up as runs. So only parsing costs as much as the text is long. grlBWT
 * (github.com/ddiazdom/grlBWT) also keeps its intermediate data compressed, for the ordinary BWT.
 */

import { copyOf } from "../../../memory/arrays.ts";
import { countBits, createBits } from "../../arrays/bits.ts";
import type { Cycles } from "../../lyndon/cycles.ts";
import { inChunks } from "../../runtime/chunks.ts";
import { unlessOverBudget } from "../../runtime/sort-budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type ByteLevel, classify } from "../classify/lms.ts";
import type { Runs } from "../induce/runs.kernel.ts";
import { allocateRuns, induceRuns, releaseRuns } from "../induce/runs.ts";
import { type Dictionary, parse, releaseDictionary } from "../name/dictionary.ts";
import { sortNames } from "./name-level.ts";
import { SAMPLE_BITS } from "./repetitive.kernel.ts";

/** What holds for every level below the bytes. */
interface Descent {
  maxRuns: number;
  /** The share of a level that its dictionary may take. */
  share: number;
}

/**
 * The last column of a repetitive text, from its dictionary and its `names`, which are then consumed with
 * the level's bitmaps. If the text is not repetitive enough, the result is `undefined`, and all is as it was.
 */
export function transformByRuns(
  level: ByteLevel,
  dictionary: Dictionary<Uint8Array>,
  names: Uint32Array,
  workspace: Workspace,
): Uint8Array | undefined {
  if (!isRepetitive(names, workspace)) return undefined;
  const { length } = level;
  const lengthOneCounts = copyOf(level.lengthOne.counts, workspace);
  const parsed = { symbols: names, starts: level.nameStarts };
  const held = [names, level.lms, level.starts, level.nameStarts, ...Object.values(dictionary)];
  const runs = unlessOverBudget(length, held, workspace.stage(0, 0.95), (limited) =>
    bytesToRuns(length, dictionary, parsed, lengthOneCounts, limited),
  );
  workspace.release(lengthOneCounts);
  if (!runs) return undefined;
  workspace.release(names, level.lms, level.starts);
  return expandRuns(runs, length, workspace);
}

/** Estimates from a sample whether few stretches of these names are distinct. */
function isRepetitive(names: Uint32Array, workspace: Workspace): boolean {
  const { repetitiveFrom, repetitiveShare } = workspace.tuning;
  if (names.length < repetitiveFrom) return false;
  // There is a bit for each sample at least, so few collide while the share is small.
  const seenBits = Math.max(5, 32 - Math.clz32(names.length) - SAMPLE_BITS);
  const seen = createBits(2 ** seenBits, workspace);
  const mostSamples = (names.length * repetitiveShare) / 2 ** SAMPLE_BITS;
  const stride = Math.ceil(names.length / 8);
  let samples = 0;
  for (let from = 0; from < names.length && samples <= mostSamples; from += stride) {
    workspace.kernels.sampleStretches(names, from, Math.min(names.length, from + stride), seen, seenBits);
    samples = countBits(seen, workspace);
  }
  workspace.release(seen);
  return samples <= mostSamples;
}

/**
 * The last column of a text of `length` bytes as runs, from its dictionary and its parse, unless they are too
 * many.
 */
function bytesToRuns(
  length: number,
  dictionary: Dictionary<Uint8Array>,
  parsed: Cycles<Uint32Array>,
  lengthOneCounts: Uint32Array,
  workspace: Workspace,
): Runs | undefined {
  const maxRuns = Math.ceil(length * workspace.tuning.runShare);
  // The start of a repetitive text is as new as any other, so a dictionary is judged against the whole.
  const tuning = { ...workspace.tuning, dictionaryShare: 0 };
  const descent = { maxRuns, share: workspace.tuning.dictionaryShare };
  const lmsRuns = namesToRuns(
    parsed,
    dictionary.begins.length,
    descent,
    workspace.stage(0, 0.8).with({ tuning }),
  );
  if (!lmsRuns) return undefined;
  const source = workspace.allocate(Uint32Array, dictionary.symbols.length);
  source.set(dictionary.symbols);
  const runs = induceRuns(
    source,
    dictionary.closings,
    lengthOneCounts,
    lmsRuns,
    maxRuns,
    workspace.stage(0.8, 1),
  );
  workspace.release(source);
  return runs;
}

/** Writes out runs that add up to `length`, and frees them. */
function expandRuns(runs: Runs, length: number, workspace: Workspace): Uint8Array<ArrayBuffer> {
  const bytes = workspace.allocate(Uint8Array, length);
  let end = 0;
  inChunks(runs.count, (from, to) => {
    end = workspace.kernels.expandRuns(runs, from, to, bytes, end);
  });
  releaseRuns(runs, workspace);
  return bytes;
}

function namesToRuns(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  descent: Descent,
  workspace: Workspace,
): Runs | undefined {
  const { length, byteLength } = cycles.symbols;
  if (length <= workspace.tuning.repetitiveFrom)
    return sortToRuns(cycles, alphabetSize, descent.maxRuns, workspace);
  const level = classify(cycles, workspace);
  const names = workspace.allocate(Uint32Array, level.lmsCount);
  const tuning = { ...workspace.tuning, dictionaryGrace: byteLength * descent.share };
  const dictionary = parse(level, alphabetSize, names, workspace.stage(0, 0.5).with({ tuning }));
  const parsed = { symbols: names, starts: level.nameStarts };
  const lmsRuns =
    dictionary && namesToRuns(parsed, dictionary.begins.length, descent, workspace.stage(0.5, 0.9));
  const lengthOneCounts = workspace.allocate(Uint32Array, alphabetSize);
  inChunks(length, (from, to) =>
    workspace.kernels.tallyLengthOneNames(cycles.symbols, level.starts, level.lms, lengthOneCounts, from, to),
  );
  workspace.release(names, level.lms, level.nameStarts);

  let runs: Runs | undefined;
  if (!dictionary) runs = sortToRuns(cycles, alphabetSize, descent.maxRuns, workspace.stage(0.5, 1));
  else {
    const maxRuns = Math.min(descent.maxRuns, length + 1);
    runs =
      lmsRuns &&
      induceRuns(
        dictionary.symbols,
        dictionary.closings,
        lengthOneCounts,
        lmsRuns,
        maxRuns,
        workspace.stage(0.9, 1),
      );
    releaseDictionary(dictionary, workspace);
  }
  workspace.release(lengthOneCounts);
  return runs;
}

/** The bottom level is sorted as any other, unless it may have too many runs. */
function sortToRuns(
  cycles: Cycles<Uint32Array>,
  alphabetSize: number,
  maxRuns: number,
  workspace: Workspace,
): Runs | undefined {
  const { length } = cycles.symbols;
  if (length > 2 * maxRuns) return undefined;
  const column = workspace.allocate(Uint32Array, length);
  sortNames(cycles, alphabetSize, column, workspace, "column");

  const runs = allocateRuns(length, workspace);
  runs.count = 0;
  for (let row = 0; row < length; row++) {
    if (row === 0 || column[row] !== column[row - 1]) runs.symbols[runs.count++] = column[row];
    runs.lengths[runs.count - 1]++;
  }
  workspace.release(column);
  return runs;
}
