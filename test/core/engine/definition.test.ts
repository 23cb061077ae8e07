import { describe, expect, test } from "vitest";
import { lyndonFactorization } from "../../../lib/core/lyndon/factorization.ts";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt, inverseBwt } from "../../../lib/core/transforms/bwt.ts";
import { circularSuffixArray, suffixArray } from "../../../lib/core/transforms/suffix-arrays.ts";
import { naiveBbwt, naiveBwt, naiveFactors, naiveSuffixArray } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

/** Compares as text, since `expect` is too slow for a million small checks. */
function same(actual, expected, what, text) {
  if (actual.join() !== expected.join()) expect([...actual], `${what} of [${text}]`).toEqual([...expected]);
}

function checkBijective(text, tunings) {
  const expected = naiveBbwt(text);
  for (const [name, tuning] of tunings) {
    same(bbwt(text, { tuning }), expected.bytes, `bbwt (${name})`, text);
    same(circularSuffixArray(text, { tuning }), expected.order, `circularSuffixArray (${name})`, text);
  }
  same(inverseBbwt(text.constructor.from(expected.bytes)), text, "inverseBbwt", text);

  const { starts, lengths, counts } = lyndonFactorization(text);
  const distinct = [...starts].map((start, i) => text.subarray(start, start + lengths[i]).join());
  const factors = distinct.flatMap((factor, i) => Array(counts[i]).fill(factor));
  same([factors.join("|")], [naiveFactors(text).join("|")], "factors", text);
  same([distinct.length], [new Set(factors).size], "distinct factors", text);
}

function checkOrdinary(text, tunings) {
  const expected = naiveBwt(text);
  const suffixes = naiveSuffixArray(text);
  for (const [name, tuning] of tunings) {
    const { bytes, primaryIndex } = bwt(text, { tuning });
    same([primaryIndex, ...bytes], [expected.primaryIndex, ...expected.bytes], `bwt (${name})`, text);
    same(suffixArray(text, { tuning }), suffixes, `suffixArray (${name})`, text);
  }
  same(inverseBwt({ ...expected, bytes: text.constructor.from(expected.bytes) }), text, "inverseBwt", text);
}

const all = Object.entries(strategies);

describe("every short string", { timeout: 120_000 }, () => {
  test.each([
    ["binary", [97, 98], 14],
    ["ternary", [0, 1, 255], 9],
  ])("%s, bijective", (_, alphabet, maxLength) => {
    let count = 0;
    for (const text of allStrings(alphabet, maxLength)) {
      checkBijective(text, [all[0], all[1 + (count++ % (all.length - 1))]]);
    }
    expect(count).toBe((alphabet.length ** (maxLength + 1) - 1) / (alphabet.length - 1));
  });

  test("ternary with zeros, ordinary", () => {
    for (const text of allStrings([0, 1, 255], 7))
      checkOrdinary(text, [all[0], ["dictionary", strategies.dictionary]]);
  });
});

describe.each(Object.entries(shapes))("%s", { timeout: 60_000 }, (_, make) => {
  test("agrees with the definition under every strategy", () => {
    for (let seed = 0; seed < 10; seed++) {
      const random = seeded(seed);
      const text = make(20 + random(seed < 8 ? 200 : 900), random);
      checkBijective(text, all);
      checkOrdinary(text, all);
    }
  });

  test("comes back from the inverse, at a size where the default thresholds apply", () => {
    const text = make(300_000, seeded(1));
    const copy = text.slice();
    const last = bbwt(text);
    expect(Buffer.compare(inverseBbwt(last), copy)).toBe(0);
    expect(Buffer.compare(bbwt(inverseBbwt(text)), copy)).toBe(0);
    expect(Buffer.compare(inverseBwt(bwt(text)), copy)).toBe(0);
    for (const name of [
      "recursion only",
      "groups split in place",
      "dictionary, in WebAssembly",
      "repetitive",
    ]) {
      expect(Buffer.compare(bbwt(text, { tuning: strategies[name] }), last), name).toBe(0);
    }
  });

  test.each([
    [Uint16Array, (byte) => byte * 257],
    [Uint32Array, (byte) => byte * 0x01010101],
  ])("agrees with the definition in wide symbols %#", (type, widen) => {
    const text = type.from(make(300, seeded(2)), widen);
    checkBijective(text, all.slice(0, 5));
    checkOrdinary(text, all.slice(0, 5));
  });
});
