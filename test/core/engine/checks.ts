import { expect } from "vitest";
import { lyndonFactorization } from "../../../lib/core/lyndon/factorization.ts";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt, inverseBwt } from "../../../lib/core/transforms/bwt.ts";
import { circularSuffixArray, suffixArray } from "../../../lib/core/transforms/suffix-arrays.ts";
import { naiveBbwt, naiveBwt, naiveFactors, naiveSuffixArray } from "../../support/naive.ts";

/** Compares as text, since `expect` is too slow for a million small checks. */
function same(actual, expected, what, text) {
  if (actual.join() !== expected.join()) expect([...actual], `${what} of [${text}]`).toEqual([...expected]);
}

export function checkBijective(text, tunings, orderTunings = tunings) {
  const expected = naiveBbwt(text);
  for (const [name, tuning] of tunings) {
    same(bbwt(text, { tuning }), expected.bytes, `bbwt (${name})`, text);
  }
  for (const [name, tuning] of orderTunings) {
    same(circularSuffixArray(text, { tuning }), expected.order, `circularSuffixArray (${name})`, text);
  }
  same(inverseBbwt(text.constructor.from(expected.bytes)), text, "inverseBbwt", text);

  const { starts, lengths, counts } = lyndonFactorization(text);
  const distinct = [...starts].map((start, i) => text.subarray(start, start + lengths[i]).join());
  const factors = distinct.flatMap((factor, i) => Array(counts[i]).fill(factor));
  same([factors.join("|")], [naiveFactors(text).join("|")], "factors", text);
  same([distinct.length], [new Set(factors).size], "distinct factors", text);
}

export function checkOrdinary(text, tunings) {
  const expected = naiveBwt(text);
  const suffixes = naiveSuffixArray(text);
  for (const [name, tuning] of tunings) {
    const { bytes, primaryIndex } = bwt(text, { tuning });
    same([primaryIndex, ...bytes], [expected.primaryIndex, ...expected.bytes], `bwt (${name})`, text);
    same(suffixArray(text, { tuning }), suffixes, `suffixArray (${name})`, text);
  }
  same(inverseBwt({ ...expected, bytes: text.constructor.from(expected.bytes) }), text, "inverseBwt", text);
}
