import { expect } from "vitest";
import { lyndonFactorization } from "../../../lib/core/lyndon/factorization.ts";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt, inverseBwt } from "../../../lib/core/transforms/bwt.ts";
import { circularSuffixArray, suffixArray } from "../../../lib/core/transforms/suffix-arrays.ts";
import { naiveBbwt, naiveBwt, naiveFactors, naiveSuffixArray } from "../../support/naive.ts";
import { strategies } from "./strategies.ts";

/** Compares as text, since `expect` is too slow for a million small checks. */
function same(actual, expected, what, text) {
  if (actual.join() !== expected.join()) expect([...actual], `${what} of [${text}]`).toEqual([...expected]);
}

export function checkBijective(text, workspaces, orderWorkspaces = workspaces) {
  const expected = naiveBbwt(text);
  for (const [name, workspace] of workspaces) {
    same(bbwt(text, workspace), expected.bytes, `bbwt (${name})`, text);
  }
  for (const [name, workspace] of orderWorkspaces) {
    same(circularSuffixArray(text, workspace), expected.order, `circularSuffixArray (${name})`, text);
  }
  same(inverseBbwt(text.constructor.from(expected.bytes), strategies.default), text, "inverseBbwt", text);

  const { starts, lengths, counts } = lyndonFactorization(text, strategies.default);
  const distinct = [...starts].map((start, i) => text.subarray(start, start + lengths[i]).join());
  const factors = distinct.flatMap((factor, i) => Array(counts[i]).fill(factor));
  same([factors.join("|")], [naiveFactors(text).join("|")], "factors", text);
  same([distinct.length], [new Set(factors).size], "distinct factors", text);
}

export function checkOrdinary(text, workspaces) {
  const expected = naiveBwt(text);
  const suffixes = naiveSuffixArray(text);
  for (const [name, workspace] of workspaces) {
    const { bytes, primaryIndex } = bwt(text, workspace);
    same([primaryIndex, ...bytes], [expected.primaryIndex, ...expected.bytes], `bwt (${name})`, text);
    same(suffixArray(text, workspace), suffixes, `suffixArray (${name})`, text);
  }
  same(
    inverseBwt({ ...expected, bytes: text.constructor.from(expected.bytes) }, strategies.default),
    text,
    "inverseBwt",
    text,
  );
}
