// Predicts the symbol that starts a new run, one decision of the symbol tree at a time.

import { curves, errorOf, learnTerm, learnWeight, log, squashIndex } from "./mixing.ts";
import type { BitCoder } from "./range-coder.ts";
import type { SymbolTree } from "./symbol-tree.ts";

const FIRST_GAIN = 4096;
const FIRST_WEIGHT = 9216;

export class HeadModel {
  private readonly coder: BitCoder;
  private readonly size: number;
  private readonly children: Uint16Array;
  private readonly sides: Uint8Array;
  private readonly squash = curves().squash;
  private readonly youth = curves().youth;
  /** Tables end to end: by recency and three sides; by node and two sides; by `first`; by `second`. */
  private readonly terms: Int32Array;
  /**
   * Each node tallies the runs that its symbols started, at three speeds of forgetting, from 4 · node on.
   * No tally shrinks. Instead the gain, which is what a run adds, grows, until all are scaled down together.
   */
  private readonly tallies: Int32Array;
  private fastGain = FIRST_GAIN;
  private midGain = FIRST_GAIN;
  private slowGain = FIRST_GAIN;
  private readonly weights = new Int32Array(3).fill(FIRST_WEIGHT);

  constructor(coder: BitCoder, { alphabet, children, sides }: SymbolTree) {
    const size = alphabet.length;
    this.coder = coder;
    this.size = size;
    this.children = children;
    this.sides = sides;
    this.terms = new Int32Array(64 * 27 + 9 * size + 2 * size * size);
    this.tallies = new Int32Array(8 * size);
  }

  /**
   * Codes `symbol`, which is not `first`. `first` to `third` are the latest distinct symbols,
   * and `recency`, below 64, tells how the latest runs went.
   */
  code(symbol: number, first: number, second: number, third: number, recency: number): number {
    const { coder, size, children, sides, squash, youth, terms, tallies, weights } = this;
    const { fastGain, midGain, slowGain } = this;
    const symbolRow = symbol * size;
    const firstRow = first * size;
    const secondRow = second * size;
    const thirdRow = third * size;
    const byRecency = 27 * recency;
    const byFirst = 64 * 27 + 9 * size + firstRow;
    const bySecond = 64 * 27 + 9 * size + size * size + secondRow;
    const fastPrior = fastGain >> 4;
    const midPrior = midGain >> 6;
    const slowPrior = slowGain >> 6;
    // `first` cannot come, so its own tallies are taken off the side on which it lies.
    const fastOut = tallies[4 * first];
    const midOut = tallies[4 * first + 1];
    const slowOut = tallies[4 * first + 2];
    let fastWeight = weights[0];
    let midWeight = weights[1];
    let slowWeight = weights[2];
    let node = size;
    do {
      const inner = node - size;
      const left = children[inner << 1];
      const right = children[(inner << 1) | 1];
      if (left === first) node = right;
      else if (right === first) node = left;
      else {
        const firstSide = sides[(firstRow + inner) | 0];
        const onLeft = (firstSide << 31) >> 31;
        const onRight = (firstSide << 30) >> 31;
        const l = left << 2;
        const r = right << 2;
        const fast =
          (log(tallies[r] - (fastOut & onRight) + fastPrior) -
            log(tallies[l] - (fastOut & onLeft) + fastPrior)) |
          0;
        const mid =
          (log(tallies[r | 1] - (midOut & onRight) + midPrior) -
            log(tallies[l | 1] - (midOut & onLeft) + midPrior)) |
          0;
        const slow =
          (log(tallies[r | 2] - (slowOut & onRight) + slowPrior) -
            log(tallies[l | 2] - (slowOut & onLeft) + slowPrior)) |
          0;

        const twoSides = (3 * firstSide + sides[(secondRow + inner) | 0]) | 0;
        const a = (byRecency + 3 * twoSides + sides[(thirdRow + inner) | 0]) | 0;
        const b = (64 * 27 + 9 * inner + twoSides) | 0;
        const c = (byFirst + inner) | 0;
        const d = (bySecond + inner) | 0;
        const termA = terms[a];
        const termB = terms[b];
        const termC = terms[c];
        const termD = terms[d];
        const weighted =
          Math.imul(fastWeight, fast) + Math.imul(midWeight, mid) + Math.imul(slowWeight, slow);
        const sum = (termA >> 16) + (termB >> 16) + (termC >> 16) + (termD >> 16);
        const probability = squash[squashIndex(sum + (weighted >> 16))];
        const bit = coder.code(probability, sides[(symbolRow + inner) | 0] >> 1);

        const error = errorOf(bit, probability);
        terms[a] = learnTerm(termA, Math.imul(error, 21 + (youth[termA & 255] >> 1)));
        terms[b] = learnTerm(termB, Math.imul(error, 41 + (youth[termB & 255] >> 1)));
        terms[c] = learnTerm(termC, Math.imul(error, 97 + 3 * youth[termC & 255]));
        terms[d] = learnTerm(termD, Math.imul(error, 41 + youth[termD & 255]));
        fastWeight = learnWeight(fastWeight, Math.imul(error >> 3, fast));
        midWeight = learnWeight(midWeight, Math.imul(error >> 3, mid));
        slowWeight = learnWeight(slowWeight, Math.imul(error >> 3, slow));
        node = left ^ ((left ^ right) & ((bit << 31) >> 31));
      }
      tallies[node << 2] += fastGain;
      tallies[(node << 2) | 1] += midGain;
      tallies[(node << 2) | 2] += slowGain;
    } while (node >= size);
    weights[0] = fastWeight;
    weights[1] = midWeight;
    weights[2] = slowWeight;
    this.fastGain = fastGain + (fastGain >> 3);
    this.midGain = midGain + (midGain >> 6);
    this.slowGain = slowGain + (slowGain >> 10);
    // A tally is at most about 8, 64 or 1024 gains, so these limits keep it near 2^30.
    if (this.fastGain >= 1 << 27) this.fastGain = this.scaleDown(0, this.fastGain, 15);
    if (this.midGain >= 1 << 24) this.midGain = this.scaleDown(1, this.midGain, 12);
    if (this.slowGain >= 1 << 20) this.slowGain = this.scaleDown(2, this.slowGain, 8);
    return node;
  }

  private scaleDown(speed: number, gain: number, shift: number): number {
    const { tallies } = this;
    for (let at = speed; at < tallies.length; at += 4) tallies[at] >>= shift;
    return gain >> shift;
  }
}
