// Predicts the symbol that starts a new run, one decision of the symbol tree at a time.

import { type Bytes, type Ints, imul, type int } from "../runtime/portable.ts";
import { errorOf, learnWeight, log, squashIndex } from "./mixing.kernel.ts";
import { type CoderState, codeBit } from "./range-coder.kernel.ts";

export const FIRST_GAIN = 4096;
export const FIRST_WEIGHT = 9216;

// Where each part starts in the model's table. One array needs fewer registers than several.
/**
 * Each node tallies the runs that its symbols started, at two speeds of forgetting, from 2 · node on.
 * No tally shrinks. Instead the gain, which is what a run adds, grows, until all are scaled down together.
 */
const TALLIES_END = 2 * 512;
const BY_RECENCY = TALLIES_END;
const BY_NODE = BY_RECENCY + 64 * 27;
/** The last part, with an entry for each pair of symbols. */
export const BY_FIRST = BY_NODE + 256 * 9;

export interface HeadModel {
  coder: CoderState;
  /** The number of symbols, and their tree. */
  size: int;
  children: Ints;
  sides: Bytes;
  squash: Ints;
  table: Ints;
  fastGain: int;
  slowGain: int;
  fastWeight: int;
  slowWeight: int;
  rate: int;
}

/**
 * Codes `symbol`, which is not `first`. `first` to `third` are the latest distinct symbols,
 * and `recency`, below 64, tells how the latest runs went.
 */
export function codeHead(
  model: HeadModel,
  symbol: int,
  first: int,
  second: int,
  third: int,
  recency: int,
): int {
  const coder = model.coder;
  const size = model.size;
  const children = model.children;
  const sides = model.sides;
  const squash = model.squash;
  const table = model.table;
  const fastGain = model.fastGain;
  const slowGain = model.slowGain;
  const rate = model.rate;
  let fastWeight = model.fastWeight;
  let slowWeight = model.slowWeight;
  const symbolRow = imul(symbol, size);
  const firstRow = imul(first, size);
  const secondRow = imul(second, size);
  const thirdRow = imul(third, size);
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
      const sum = table[a] + table[b] + table[c] + imul(fastWeight, fast) + imul(slowWeight, slow);
      const probability = squash[squashIndex(sum | 0)];
      const bit = codeBit(coder, probability, sides[(symbolRow + inner) | 0] >> 1);

      const error = errorOf(bit, probability);
      const step = imul(error, rate) >> 4;
      table[a] += step >> 1;
      table[b] += step;
      table[c] += imul(step, 3);
      fastWeight = learnWeight(fastWeight, error, fast);
      slowWeight = learnWeight(slowWeight, error, slow);
      node = left ^ ((left ^ right) & ((bit << 31) >> 31));
    }
    table[node << 1] += fastGain;
    table[(node << 1) | 1] += slowGain;
  } while (node >= size);
  model.fastWeight = fastWeight;
  model.slowWeight = slowWeight;
  model.fastGain = fastGain + (fastGain >> 3);
  model.slowGain = slowGain + (slowGain >> 8);
  // A tally is at most about 8 or 256 gains, so these limits keep it near 2^30.
  if (model.fastGain >= 1 << 27) model.fastGain = scaleDown(model, 0, model.fastGain, 15);
  if (model.slowGain >= 1 << 22) model.slowGain = scaleDown(model, 1, model.slowGain, 10);
  return node;
}

function scaleDown(model: HeadModel, speed: int, gain: int, shift: int): int {
  for (let at = speed; at < 4 * model.size; at += 2) model.table[at] >>= shift;
  return gain >> shift;
}
