// Context mixing by logistic regression. A decision's logit, the logarithm of its odds, is a sum: of one
// learned term for each of its contexts, and of a few ratios of counts under learned weights. After the
// decision, every part moves along the gradient of its cost. That takes half the arithmetic of mixing counters.
//
// All of it is 32-bit integer arithmetic, because Math.exp and Math.log differ between engines. The functions
// are tiny so that all their calls are inlined.

import { imul, type int, leadingZeros, least } from "../runtime/portable.ts";

/** Logits are in 256ths of about a nat, from minus this to this. Terms and sums have 16 more bits of fraction. */
export const MAX_LOGIT = 2047;
/** An error up to this teaches nothing. It is just above the least that `squash` allows. */
const NEAR_MISS = 24;
/** Weights are in 65536ths, and are brought back within this, so that a weighted input fits 32 bits. */
const MAX_WEIGHT = 1 << 18;

/** Where the probability of a sum stands in the curve that run-model.ts makes. */
export function squashIndex(sum: int): int {
  const index = (sum >> 16) + MAX_LOGIT;
  return index < 0 ? 0 : least(index, 2 * MAX_LOGIT);
}

/** 256 · log2(count) plus a constant, drawn straight between powers of two. */
export function log(count: int): int {
  const zeros = leadingZeros(count);
  return ((count << zeros) >>> 23) - (zeros << 8);
}

/**
 * How far `probability` was from `bit`, or 0 for a near miss. The curve never reaches certainty, so without
 * that a long stretch of easy decisions would push terms and weights on until they overflow.
 */
export function errorOf(bit: int, probability: int): int {
  const error = ((bit << 16) - probability) | 0;
  return error & (((NEAR_MISS - error) | (NEAR_MISS + error)) >> 31);
}

/** A weight after a decision. */
export function learnWeight(weight: int, error: int, input: int): int {
  return (weight + ((imul(error >> 3, input) + 4096) >> 13)) | 0;
}

export function boundWeight(weight: int): int {
  return weight < -MAX_WEIGHT ? -MAX_WEIGHT : least(weight, MAX_WEIGHT);
}
