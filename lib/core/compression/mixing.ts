// Context mixing by logistic regression. A decision's logit, the logarithm of its odds, is a sum: of one
// learned term for each of its contexts, and of a few ratios of counts under learned weights. After the
// decision, every part moves along the gradient of its cost. That takes half the arithmetic of mixing counters.
//
// All of it is 32-bit integer arithmetic, because Math.exp and Math.log differ between engines. The functions
// are tiny so that all their calls are inlined.

import { CERTAIN } from "./range-coder.ts";

/** Logits are in 256ths of about a nat, from minus this to this. Terms and sums have 16 more bits of fraction. */
const MAX_LOGIT = 2047;
/** An error up to this teaches nothing. It is just above the least that `squash` allows. */
const NEAR_MISS = 24;
/** Weights are in 65536ths, and are brought back within this, so that a weighted input fits 32 bits. */
const MAX_WEIGHT = 2 ** 18;

let curve: Uint16Array | undefined;

/** The probability of each sum, at `squashIndex(sum)`. */
export function squashCurve(): Uint16Array {
  if (curve) return curve;
  curve = new Uint16Array(2 * MAX_LOGIT + 1);
  for (let logit = 0, against = 2 ** 30; logit <= MAX_LOGIT; logit++, against -= against >> 8) {
    const probability = Number((BigInt(CERTAIN) << 30n) / BigInt(2 ** 30 + against));
    curve[MAX_LOGIT + logit] = probability;
    curve[MAX_LOGIT - logit] = CERTAIN - probability;
  }
  return curve;
}

export function squashIndex(sum: number): number {
  const index = (sum >> 16) + MAX_LOGIT;
  return index >>> 0 <= 2 * MAX_LOGIT ? index : index < 0 ? 0 : 2 * MAX_LOGIT;
}

/** 256 · log2(count) plus a constant, drawn straight between powers of two. */
export function log(count: number): number {
  const zeros = Math.clz32(count);
  return ((count << zeros) >>> 23) - (zeros << 8);
}

/**
 * How far `probability` was from `bit`, or 0 for a near miss. The curve never reaches certainty, so without
 * that a long stretch of easy decisions would push terms and weights on until they overflow.
 */
export function errorOf(bit: number, probability: number): number {
  const error = ((bit << 16) - probability) | 0;
  return (error + NEAR_MISS) >>> 0 > 2 * NEAR_MISS ? error : 0;
}

/** What is added to the terms' learning rate in an epoch: a new model learns fast and then settles. */
export function youthOf(epoch: number): number {
  return Math.floor(10000 / (epoch + 32));
}

/** A weight after a decision. */
export function learnWeight(weight: number, error: number, input: number): number {
  return (weight + ((Math.imul(error >> 3, input) + 4096) >> 13)) | 0;
}

export function boundWeight(weight: number): number {
  return Math.max(-MAX_WEIGHT, Math.min(MAX_WEIGHT, weight));
}
