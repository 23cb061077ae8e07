// Context mixing by logistic regression. A decision's logit, the logarithm of its odds, is a sum: of one
// learned term for each of its contexts, and of a few ratios of counts under learned weights. After the
// decision, every part moves along the gradient of its cost. That takes half the arithmetic of mixing counters.
//
// All of it is integer arithmetic, because Math.exp and Math.log differ between engines. The functions are
// tiny so that all their calls are inlined.

import { CERTAIN } from "./range-coder.ts";

/** Logits are in 256ths of about a nat, from minus this to this. */
const MAX_LOGIT = 2047;
/** A term has its logit in the top 16 bits, 8 bits of fraction, and its uses, up to this, in the low 8 bits. */
const MATURE = 255;
/** An error up to this teaches nothing. It is just above the least that `squash` allows. */
const NEAR_MISS = 24;

export interface Curves {
  /** The probability of each logit, at `squashIndex(logit)`. */
  readonly squash: Uint16Array;
  /** What a term adds to its learning rate, by its uses: a new context learns fast and then settles. */
  readonly youth: Uint16Array;
}

let shared: Curves | undefined;

export function curves(): Curves {
  shared ??= drawCurves();
  return shared;
}

function drawCurves(): Curves {
  const squash = new Uint16Array(2 * MAX_LOGIT + 1);
  for (let logit = 0, against = 2 ** 30; logit <= MAX_LOGIT; logit++, against -= against >> 8) {
    const probability = Math.floor((CERTAIN * 2 ** 30) / (2 ** 30 + against));
    squash[MAX_LOGIT + logit] = probability;
    squash[MAX_LOGIT - logit] = CERTAIN - probability;
  }
  const youth = new Uint16Array(MATURE + 1);
  for (let uses = 0; uses < MATURE; uses++) youth[uses] = Math.floor(14400 / (uses + 32));
  return { squash, youth };
}

/** Where `squash` holds the probability of a sum of logits. */
export function squashIndex(logit: number): number {
  const index = (logit + MAX_LOGIT) | 0;
  return index >>> 0 <= 2 * MAX_LOGIT ? index : index < 0 ? 0 : 2 * MAX_LOGIT;
}

/** 256 · log2(count) plus a constant, drawn straight between powers of two. */
export function log(count: number): number {
  const zeros = Math.clz32(count);
  return ((count << zeros) >>> 23) - (zeros << 8);
}

/**
 * How far `probability` was from `bit`, or 0 for a near miss. `squash` never reaches certainty, so without
 * that a long stretch of easy decisions would push terms and weights on until they overflow.
 */
export function errorOf(bit: number, probability: number): number {
  const error = ((bit << 16) - probability) | 0;
  return error & ((2 * NEAR_MISS - ((error + NEAR_MISS) & 0x1ffff)) >> 31);
}

/**
 * A term after a decision. `step` is the error times the learning rate. A mature term's rate is odd:
 * an even one would often round a half up, and the term would drift.
 */
export function learnTerm(term: number, step: number): number {
  return (term + (((step + 2048) >> 12) << 8) + (((term & 255) - 255) >>> 31)) | 0;
}

/** A weight, in 65536ths, after a decision. `step` is its input times the scaled error. */
export function learnWeight(weight: number, step: number): number {
  return (weight + ((step + 4096) >> 13)) | 0;
}
