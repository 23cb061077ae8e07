// The model of a transformed block. Each symbol costs one decision, "the same as the last one?",
// and only those that start a run go on to the symbol tree: two or three decisions a byte in all.

import { type Bytes, type Ints, imul, type int, leadingZeros, least } from "../runtime/portable.ts";
import { codeHead, type HeadModel } from "./head-model.kernel.ts";
import { boundWeight, errorOf, learnWeight, squashIndex } from "./mixing.kernel.ts";
import { codeBit } from "./range-coder.kernel.ts";

/** Learning rates change, and weights are bounded, once in this many symbols. */
export const EPOCH = 512;
/** From this many repeats on, one probability predicts as well as the whole mixture. */
const LONG_RUN = 4;
/** Each symbol is counted in this many of the latest places. */
export const WINDOW = 64;

// Where each part starts in the model's table. One array needs fewer registers than several.
const COUNTS = 0;
/** The class of each symbol's latest finished run. */
const LAST_RUNS = COUNTS + 256;
/** The log of the odds that each count stands for. */
export const FREQUENCIES = LAST_RUNS + 256;
/** Probabilities, in 22 bits, that a long run goes on. */
export const LONG_RUNS = FREQUENCIES + WINDOW + 1;
export const BY_HISTORY = LONG_RUNS + 32 * 8;
const BY_LAST_RUN = BY_HISTORY + 64 * 8;
const BY_SYMBOL = BY_LAST_RUN + LONG_RUN * 16 * 4;
export const BY_PAIR = BY_SYMBOL + 256 * LONG_RUN;

/** A run's repeats on a scale of 0 to 15: exact up to 7, and then a step for each doubling. */
function runClass(repeats: int): int {
  return repeats < 8 ? repeats : least(15, 36 - leadingZeros(repeats));
}

export interface RunState {
  heads: HeadModel;
  table: Ints;
  weight: int;
  /** The latest three distinct symbols. */
  first: int;
  second: int;
  third: int;
  /** How often `first` has been repeated in its run. */
  repeats: int;
  /** The latest six decisions, and a moving average of all of them, in 16 bits. */
  history: int;
  average: int;
  /** For the latest two runs, two bits each: was the symbol `second`, `third`, or neither? */
  ranks: int;
  epoch: int;
}

/** Codes `count` symbols, from the start of an epoch. They follow the `WINDOW` symbols before them. A decoder overwrites them. */
export function codeSymbols(model: RunState, symbols: Bytes, count: int): void {
  const heads = model.heads;
  for (let done = 0; done < count; done += EPOCH) {
    // A new model learns fast, and then settles.
    const youth = (10000 / (model.epoch + 32)) | 0;
    heads.rate = 41 + youth;
    heads.fastWeight = boundWeight(heads.fastWeight);
    heads.slowWeight = boundWeight(heads.slowWeight);
    model.weight = boundWeight(model.weight);
    codeEpoch(model, symbols, WINDOW + done, WINDOW + least(count, done + EPOCH), 25 + youth);
    model.epoch++;
  }
}

function codeEpoch(model: RunState, symbols: Bytes, from: int, to: int, rate: int): void {
  const heads = model.heads;
  const coder = heads.coder;
  const size = heads.size;
  const squash = heads.squash;
  const table = model.table;
  const forgetsFrom = model.epoch === 0 ? from + WINDOW : from;
  let weight = model.weight;
  let first = model.first;
  let second = model.second;
  let third = model.third;
  let repeats = model.repeats;
  let history = model.history;
  let average = model.average;
  let ranks = model.ranks;
  for (let at = from; at < to; at++) {
    const given = symbols[at];
    let same = ((given ^ first) - 1) >>> 31;
    const level = average >> 13;
    if (repeats >= LONG_RUN) {
      const a = LONG_RUNS + 8 * leadingZeros(repeats) + level;
      const probability = table[a];
      same = codeBit(coder, (probability >> 6) | 1, same);
      table[a] = probability + (((same << 22) - same - probability) >> 6);
    } else {
      const a = (BY_HISTORY + (history << 3) + level) | 0;
      const b = (BY_LAST_RUN + (repeats << 6) + (table[LAST_RUNS + first] << 2) + (ranks & 3)) | 0;
      const c = (BY_SYMBOL + (first << 2) + repeats) | 0;
      const d = (BY_PAIR + ((imul(first, size) + second) << 1) + (history & 1)) | 0;
      const frequency = table[(FREQUENCIES + table[COUNTS + first]) | 0];
      const sum = table[a] + table[b] + table[c] + table[d] + imul(weight, frequency);
      const probability = squash[squashIndex(sum | 0)];
      same = codeBit(coder, probability, same);

      const error = errorOf(same, probability);
      const step = imul(error, rate) >> 4;
      table[a] += step;
      table[b] += step;
      table[c] += step;
      table[d] += step;
      weight = learnWeight(weight, error, frequency);
    }
    history = ((history << 1) | same) & 63;
    average = (average + (((same << 16) - same - average) >> 5)) | 0;

    if (same === 1) repeats++;
    else {
      const symbol = codeHead(heads, given, first, second, third, 4 * ranks + least(repeats, 3));
      table[LAST_RUNS + first] = runClass(repeats);
      ranks = ((ranks << 2) & 15) | (symbol === second ? 0 : symbol === third ? 1 : 2);
      if (symbol !== second) third = second;
      second = first;
      first = symbol;
      repeats = 0;
    }
    symbols[at] = first;
    table[COUNTS + first]++;
    if (at >= forgetsFrom) table[COUNTS + symbols[at - WINDOW]]--;
  }
  model.weight = weight;
  model.first = first;
  model.second = second;
  model.third = third;
  model.repeats = repeats;
  model.history = history;
  model.average = average;
  model.ranks = ranks;
}

/** Replaces each of the bytes `from..to` with `table[byte]`. */
export function translateBytes(bytes: Bytes, from: int, to: int, table: Bytes): void {
  for (let at = from; at < to; at++) bytes[at] = table[bytes[at]];
}
