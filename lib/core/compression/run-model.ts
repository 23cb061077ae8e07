// The model of a transformed block. Each symbol costs one decision, "the same as the last one?",
// and only those that start a run go on to the symbol tree: two or three decisions a byte in all.

import { HeadModel } from "./head-model.ts";
import { boundWeight, errorOf, learnWeight, log, squashCurve, squashIndex, youthOf } from "./mixing.ts";
import type { BitCoder } from "./range-coder.ts";
import type { SymbolTree } from "./symbol-tree.ts";

/** Learning rates change, and weights are bounded, once in this many symbols. */
export const EPOCH = 512;
/** From this many repeats on, one probability predicts as well as the whole mixture. */
const LONG_RUN = 4;
/** Each symbol is counted in this many of the latest places. */
const WINDOW = 64;

// Where each part starts in the model's table. One array needs fewer registers than several.
const COUNTS = 0;
/** The class of each symbol's latest finished run. */
const LAST_RUNS = COUNTS + 256;
/** The log of the odds that each count stands for. */
const FREQUENCIES = LAST_RUNS + 256;
/** Probabilities, in 22 bits, that a long run goes on. */
const LONG_RUNS = FREQUENCIES + WINDOW + 1;
const BY_HISTORY = LONG_RUNS + 32 * 8;
const BY_LAST_RUN = BY_HISTORY + 64 * 8;
const BY_SYMBOL = BY_LAST_RUN + LONG_RUN * 16 * 4;
const BY_PAIR = BY_SYMBOL + 256 * LONG_RUN;

/** A run's repeats on a scale of 0 to 15: exact up to 7, and then a step for each doubling. */
function runClass(repeats: number): number {
  return repeats < 8 ? repeats : Math.min(15, 36 - Math.clz32(repeats));
}

export class RunModel {
  private readonly coder: BitCoder;
  private readonly size: number;
  private readonly heads: HeadModel;
  private readonly squash = squashCurve();
  private readonly table: Int32Array;
  private weight = 6144;
  /** The latest three distinct symbols. */
  private first = 0;
  private second = 1;
  private third = 0;
  /** How often `first` has been repeated in its run. */
  private repeats = 0;
  /** The latest six decisions, and a moving average of all of them, in 16 bits. */
  private history = 0;
  private average = 0;
  /** For the latest two runs, two bits each: was the symbol `second`, `third`, or neither? */
  private ranks = 0;

  constructor(coder: BitCoder, tree: SymbolTree) {
    this.coder = coder;
    this.size = tree.alphabet.length;
    this.heads = new HeadModel(coder, tree);
    this.table = new Int32Array(BY_PAIR + 2 * this.size * this.size).fill(7 << 19, LONG_RUNS, BY_HISTORY);
    for (let count = 0; count <= WINDOW; count++) {
      this.table[FREQUENCIES + count] = log(count + 1) - log(WINDOW + 1 - count);
    }
  }

  /**
   * Codes `symbols` from `from`, a multiple of `EPOCH`, to `to`, after all before them.
   * A decoder finds zeros there, and fills them in.
   */
  code(symbols: Uint8Array, from: number, to: number): void {
    for (let at = from; at < to; at += EPOCH) {
      const youth = youthOf(at / EPOCH);
      this.heads.startEpoch(youth);
      this.weight = boundWeight(this.weight);
      this.codeEpoch(symbols, at, Math.min(to, at + EPOCH), 25 + youth);
    }
  }

  private codeEpoch(symbols: Uint8Array, from: number, to: number, rate: number): void {
    const { coder, size, heads, squash, table } = this;
    let { weight, first, second, third, repeats, history, average, ranks } = this;
    for (let at = from; at < to; at++) {
      const given = symbols[at];
      let same = ((given ^ first) - 1) >>> 31;
      const level = average >> 13;
      if (repeats >= LONG_RUN) {
        const a = LONG_RUNS + 8 * Math.clz32(repeats) + level;
        const probability = table[a];
        same = coder.code((probability >> 6) | 1, same);
        table[a] = probability + (((same << 22) - same - probability) >> 6);
      } else {
        const a = (BY_HISTORY + (history << 3) + level) | 0;
        const b = (BY_LAST_RUN + (repeats << 6) + (table[LAST_RUNS + first] << 2) + (ranks & 3)) | 0;
        const c = (BY_SYMBOL + (first << 2) + repeats) | 0;
        const d = (BY_PAIR + ((Math.imul(first, size) + second) << 1) + (history & 1)) | 0;
        const frequency = table[(FREQUENCIES + table[COUNTS + first]) | 0];
        const sum = table[a] + table[b] + table[c] + table[d] + Math.imul(weight, frequency);
        const probability = squash[squashIndex(sum | 0)];
        same = coder.code(probability, same);

        const error = errorOf(same, probability);
        const step = Math.imul(error, rate) >> 4;
        table[a] += step;
        table[b] += step;
        table[c] += step;
        table[d] += step;
        weight = learnWeight(weight, error, frequency);
      }
      history = ((history << 1) | same) & 63;
      average = (average + (((same << 16) - same - average) >> 5)) | 0;

      if (same) repeats++;
      else {
        const symbol = heads.code(given, first, second, third, 4 * ranks + Math.min(repeats, 3));
        table[LAST_RUNS + first] = runClass(repeats);
        ranks = ((ranks << 2) & 15) | (symbol === second ? 0 : symbol === third ? 1 : 2);
        if (symbol !== second) third = second;
        second = first;
        first = symbol;
        repeats = 0;
      }
      symbols[at] = first;
      table[COUNTS + first]++;
      if (at >= WINDOW) table[COUNTS + symbols[at - WINDOW]]--;
    }
    this.weight = weight;
    this.first = first;
    this.second = second;
    this.third = third;
    this.repeats = repeats;
    this.history = history;
    this.average = average;
    this.ranks = ranks;
  }
}
