// The model of a transformed block. Each symbol costs one decision, "the same as the last one?",
// and only those that start a run go on to the symbol tree: two or three decisions a byte in all.

import { HeadModel } from "./head-model.ts";
import { curves, errorOf, learnTerm, learnWeight, log, squashIndex } from "./mixing.ts";
import type { BitCoder } from "./range-coder.ts";
import type { SymbolTree } from "./symbol-tree.ts";

/** From this many repeats on, one term predicts as well as all of them. */
const LONG_RUN = 8;
/** Symbols are counted in the last 32 and the last 128 places: the low byte of a count, and the next. */
const NEAR = 32;
const FAR = 128;

// Where each table starts among the terms.
const BY_LONG_RUN = 0;
const BY_HISTORY = BY_LONG_RUN + 32 * 8;
const BY_LAST_RUN = BY_HISTORY + 64 * 8;
const BY_NEAR_COUNT = BY_LAST_RUN + LONG_RUN * 16 * 4;
const BY_SYMBOL = BY_NEAR_COUNT + (NEAR / 2 + 1) * 8 * 4;
const BY_PAIR = BY_SYMBOL + 256 * LONG_RUN;

/** A run's repeats on a scale of 0 to 15: exact up to 7, and then a step for each doubling. */
function runClass(repeats: number): number {
  return repeats < LONG_RUN ? repeats : Math.min(15, 36 - Math.clz32(repeats));
}

export class RunModel {
  private readonly coder: BitCoder;
  private readonly size: number;
  private readonly heads: HeadModel;
  private readonly terms: Int32Array;
  private readonly counts = new Int32Array(256);
  /** The class of each symbol's latest finished run. */
  private readonly lastRuns = new Uint8Array(256);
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
    this.terms = new Int32Array(BY_PAIR + 2 * this.size * this.size);
  }

  /** Codes `symbols` from `from` to `to`, after all before them. A decoder finds zeros there, and fills them in. */
  code(symbols: Uint8Array, from: number, to: number): void {
    const { coder, size, heads, terms, counts, lastRuns } = this;
    const { squash, youth } = curves();
    let { weight, first, second, third, repeats, history, average, ranks } = this;
    for (let at = from; at < to; at++) {
      const given = symbols[at];
      let same = ((given ^ first) - 1) >>> 31;
      const level = average >> 13;
      if (repeats >= LONG_RUN) {
        const a = BY_LONG_RUN + 8 * Math.clz32(repeats) + level;
        const term = terms[a];
        const probability = squash[squashIndex(512 + (term >> 16))];
        same = coder.code(probability, same);
        terms[a] = learnTerm(term, Math.imul(errorOf(same, probability), 129 + 4 * youth[term & 255]));
      } else {
        const count = counts[first];
        const a = BY_HISTORY + 8 * history + level;
        const b = BY_LAST_RUN + 64 * repeats + 4 * lastRuns[first] + (ranks & 3);
        const c = BY_NEAR_COUNT + 32 * ((count & 255) >> 1) + 4 * level + Math.min(repeats, 3);
        const d = BY_SYMBOL + LONG_RUN * first + repeats;
        const e = BY_PAIR + 2 * (first * size + second) + (history & 1);
        const termA = terms[a];
        const termB = terms[b];
        const termC = terms[c];
        const termD = terms[d];
        const termE = terms[e];
        const frequency = log((count >> 8) + 1) - log(FAR + 1 - (count >> 8));
        const sum = (termA >> 16) + (termB >> 16) + (termC >> 16) + (termD >> 16) + (termE >> 16);
        const probability = squash[squashIndex(sum + (Math.imul(weight, frequency) >> 16))];
        same = coder.code(probability, same);

        const error = errorOf(same, probability);
        terms[a] = learnTerm(termA, Math.imul(error, 25 + youth[termA & 255]));
        terms[b] = learnTerm(termB, Math.imul(error, 17 + youth[termB & 255]));
        terms[c] = learnTerm(termC, Math.imul(error, 17 + youth[termC & 255]));
        terms[d] = learnTerm(termD, Math.imul(error, 41 + youth[termD & 255]));
        terms[e] = learnTerm(termE, Math.imul(error, 25 + youth[termE & 255]));
        weight = learnWeight(weight, Math.imul(error >> 4, frequency));
      }
      history = ((history << 1) | same) & 63;
      average += ((same << 16) - same - average) >> 5;

      if (same) repeats++;
      else {
        const symbol = heads.code(given, first, second, third, 4 * ranks + Math.min(repeats, 3));
        lastRuns[first] = runClass(repeats);
        ranks = ((ranks << 2) & 15) | (symbol === second ? 0 : symbol === third ? 1 : 2);
        if (symbol !== second) third = second;
        second = first;
        first = symbol;
        repeats = 0;
      }
      symbols[at] = first;
      counts[first] += 0x101;
      if (at >= NEAR) counts[symbols[at - NEAR]] -= 1;
      if (at >= FAR) counts[symbols[at - FAR]] -= 0x100;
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
