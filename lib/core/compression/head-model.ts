// Predicts the symbol that starts a new run, one decision of the symbol tree at a time.

import { boundWeight, errorOf, learnWeight, log, squashCurve, squashIndex } from "./mixing.ts";
import type { BitCoder } from "./range-coder.ts";
import type { SymbolTree } from "./symbol-tree.ts";

const FIRST_GAIN = 4096;
const FIRST_WEIGHT = 9216;

// Where each part starts in the model's table. One array needs fewer registers than several.
/**
 * Each node tallies the runs that its symbols started, at two speeds of forgetting, from 2 · node on.
 * No tally shrinks. Instead the gain, which is what a run adds, grows, until all are scaled down together.
 */
const TALLIES_END = 2 * 512;
const BY_RECENCY = TALLIES_END;
const BY_NODE = BY_RECENCY + 64 * 27;
const BY_FIRST = BY_NODE + 256 * 9;

export class HeadModel {
  private readonly coder: BitCoder;
  private readonly size: number;
  private readonly children: Uint16Array;
  private readonly sides: Uint8Array;
  private readonly squash = squashCurve();
  private readonly table: Int32Array;
  private fastGain = FIRST_GAIN;
  private slowGain = FIRST_GAIN;
  private fastWeight = FIRST_WEIGHT;
  private slowWeight = FIRST_WEIGHT;
  private rate = 0;

  constructor(coder: BitCoder, { alphabet, children, sides }: SymbolTree) {
    const size = alphabet.length;
    this.coder = coder;
    this.size = size;
    this.children = children;
    this.sides = sides;
    this.table = new Int32Array(BY_FIRST + size * size);
  }

  startEpoch(youth: number): void {
    this.rate = 41 + youth;
    this.fastWeight = boundWeight(this.fastWeight);
    this.slowWeight = boundWeight(this.slowWeight);
  }

  /**
   * Codes `symbol`, which is not `first`. `first` to `third` are the latest distinct symbols,
   * and `recency`, below 64, tells how the latest runs went.
   */
  code(symbol: number, first: number, second: number, third: number, recency: number): number {
    const { coder, size, children, sides, squash, table, fastGain, slowGain, rate } = this;
    let { fastWeight, slowWeight } = this;
    const symbolRow = Math.imul(symbol, size);
    const firstRow = Math.imul(first, size);
    const secondRow = Math.imul(second, size);
    const thirdRow = Math.imul(third, size);
    const byRecency = (BY_RECENCY + 27 * recency) | 0;
    const fastPrior = fastGain >> 4;
    const slowPrior = slowGain >> 7;
    // `first` cannot come, so its own tallies are taken off the side on which it lies.
    const fastOut = table[first << 1];
    const slowOut = table[(first << 1) | 1];
    let node = size;
    do {
      const inner = (node - size) | 0;
      const left = children[inner << 1];
      const right = children[(inner << 1) | 1];
      if (left === first) node = right;
      else if (right === first) node = left;
      else {
        const firstSide = sides[(firstRow + inner) | 0];
        const onLeft = (firstSide << 31) >> 31;
        const onRight = (firstSide << 30) >> 31;
        const fast =
          (log((table[right << 1] - (fastOut & onRight) + fastPrior) | 0) -
            log((table[left << 1] - (fastOut & onLeft) + fastPrior) | 0)) |
          0;
        const slow =
          (log((table[(right << 1) | 1] - (slowOut & onRight) + slowPrior) | 0) -
            log((table[(left << 1) | 1] - (slowOut & onLeft) + slowPrior) | 0)) |
          0;

        const twoSides = (3 * firstSide + sides[(secondRow + inner) | 0]) | 0;
        const a = (byRecency + 3 * twoSides + sides[(thirdRow + inner) | 0]) | 0;
        const b = (BY_NODE + 9 * inner + twoSides) | 0;
        const c = (BY_FIRST + firstRow + inner) | 0;
        const sum =
          table[a] + table[b] + table[c] + Math.imul(fastWeight, fast) + Math.imul(slowWeight, slow);
        const probability = squash[squashIndex(sum | 0)];
        const bit = coder.code(probability, sides[(symbolRow + inner) | 0] >> 1);

        const error = errorOf(bit, probability);
        const step = Math.imul(error, rate) >> 4;
        table[a] += step >> 1;
        table[b] += step;
        table[c] += Math.imul(step, 3);
        fastWeight = learnWeight(fastWeight, error, fast);
        slowWeight = learnWeight(slowWeight, error, slow);
        node = left ^ ((left ^ right) & ((bit << 31) >> 31));
      }
      table[node << 1] += fastGain;
      table[(node << 1) | 1] += slowGain;
    } while (node >= size);
    this.fastWeight = fastWeight;
    this.slowWeight = slowWeight;
    this.fastGain = fastGain + (fastGain >> 3);
    this.slowGain = slowGain + (slowGain >> 8);
    // A tally is at most about 8 or 256 gains, so these limits keep it near 2^30.
    if (this.fastGain >= 1 << 27) this.fastGain = this.scaleDown(0, this.fastGain, 15);
    if (this.slowGain >= 1 << 22) this.slowGain = this.scaleDown(1, this.slowGain, 10);
    return node;
  }

  private scaleDown(speed: number, gain: number, shift: number): number {
    const { table, size } = this;
    for (let at = speed; at < 4 * size; at += 2) table[at] >>= shift;
    return gain >> shift;
  }
}
