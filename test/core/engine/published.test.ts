import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import * as core from "../../../lib/core/index.ts";
import { needsShared, readShared, readSharedJson, sharedFolder } from "../../support/shared.ts";

const bytesOf = (text) => new TextEncoder().encode(text);
const textOf = (bytes) => new TextDecoder().decode(bytes);

function factorsOf(text) {
  const { starts, lengths, counts } = core.lyndonFactorization(text);
  return [...starts].flatMap((start, i) =>
    Array(counts[i]).fill(textOf(text.subarray(start, start + lengths[i]))),
  );
}

test("the example of the paper", () => {
  const text = bytesOf("cbbcacbbcadacbadacba");
  const fromOne = (positions) => Array.from(positions, (position) => position + 1).join(" ");
  expect(factorsOf(text)).toEqual(["c", "bbc", "acbbcad", "acbad", "acb", "a"]);
  expect(fromOne(core.circularSuffixArray(text))).toBe("20 17 12 5 15 10 19 14 7 2 8 3 9 18 13 6 4 1 16 11");
  expect(fromOne(core.suffixArray(text))).toBe("20 17 12 5 15 10 19 14 2 7 3 8 4 9 18 13 1 6 16 11");
  expect(textOf(core.bbwt(text))).toBe("abddbcccccbbbaaabcaa");
  expect(core.inverseBbwt(bytesOf("abddbcccccbbbaaabcaa"))).toEqual(text);
});

describe.skipIf(!sharedFolder)(`public answers${needsShared}`, () => {
  test("of the BBWT", () => {
    const vectors = readSharedJson("cases/vectors.json").bbwt;
    expect(vectors.length).toBeGreaterThan(0);
    for (const vector of vectors) {
      const text = bytesOf(vector.text);
      expect({
        text: textOf(core.inverseBbwt(bytesOf(vector.bbwt))),
        factors: factorsOf(text),
        csa: [...core.circularSuffixArray(text)],
        bbwt: textOf(core.bbwt(text)),
      }).toEqual(vector);
    }
  });

  test("of the eBWT", () => {
    const vectors = readSharedJson("cases/vectors.json").ebwt;
    expect(vectors.length).toBeGreaterThan(0);
    for (const vector of vectors) {
      const strings = vector.strings.map(bytesOf);
      const result = core.ebwt(strings);
      expect({
        strings: Array.from(core.inverseEbwt(result), textOf),
        bytes: textOf(result.bytes),
        rows: [...result.rows],
        conjugateArray: [...core.conjugateArray(strings)],
      }).toEqual(vector);
    }
  });

  test("of the corpus: hashes, and the authors' table of factors and runs", () => {
    const files = Object.entries(readSharedJson("data/corpus/expected.json"));
    expect(files.length).toBeGreaterThanOrEqual(28);
    for (const [name, expected] of files) {
      const text = readShared(`data/corpus/${name}`);
      const last = core.bbwt(text);
      const bbwtSha256 = createHash("sha256").update(last).digest("hex");
      expect({ bbwtSha256, stats: core.stats(text) }, name).toEqual(expected);
      expect(Buffer.compare(core.inverseBbwt(last), text), name).toBe(0);
    }
  });
});
