import { afterEach, describe, expect, test, vi } from "vitest";
import { asFraction } from "../../../lib/contract/report.ts";
import { WaveletTree } from "../../../lib/core/rank/wavelet-tree.ts";
import { alone } from "../../../lib/core/runtime/resumable.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { seeded, shapes } from "../../support/random.ts";
import {
  answersTo,
  assertSame,
  count,
  extract,
  fileOf,
  indexText,
  join,
  offsetsOf,
  scan,
  show,
  stringsOf,
  utf8,
} from "./scan.ts";

function checkPatterns(index: TextIndex, text: Uint8Array, patterns: Uint8Array[]) {
  for (const { pattern, total, offsets } of answersTo(index, patterns)) {
    const what = () => `${show(pattern)} in ${show(text)}`;
    const expected = scan(text, pattern);
    assertSame([total], [expected.length], what);
    assertSame(offsets, expected, what);
  }
}

/** Checks the whole text, pieces of it, and those pieces as patterns, also with a byte changed. */
function checkPieces(text: Uint8Array, pieces: number, shortest = 1) {
  const random = seeded(7);
  const index = indexText(text);
  assertSame(extract(index, 0, text.length), text, () => "the whole text");
  for (let piece = 0; piece < pieces; piece++) {
    const start = random(text.length);
    const end = Math.min(text.length, start + random(700));
    assertSame(extract(index, start, end), text.subarray(start, end), () => `${start} to ${end}`);
    const pattern = text.slice(start, start + shortest + random(1 + random(40)));
    const changed = pattern.with(random(pattern.length), text[random(text.length)]);
    checkPatterns(index, text, [pattern, changed]);
  }
  return index;
}

/** The Lyndon words of three bytes below `letters`, descending: a text in which each is a factor. */
function distinctFactors(letters: number) {
  const bytes: number[] = [];
  for (let a = letters - 1; a >= 0; a--) {
    for (let b = letters - 1; b >= a; b--) for (let c = letters - 1; c > a; c--) bytes.push(a, b, c);
  }
  return Uint8Array.from(bytes);
}

function randomText(length: number, letters: number) {
  const random = seeded(length + letters);
  return Uint8Array.from({ length }, () => random(letters));
}

describe("against a plain scan", () => {
  test("banana has ba, which crosses factors, and no bb, which wraps round one", () => {
    const index = indexText(utf8("banana"));
    expect([...offsetsOf(index, utf8("ba"))]).toEqual([0]);
    expect([...offsetsOf(index, utf8("ana"))]).toEqual([1, 3]);
    expect(count(index, utf8("bb"))).toBe(0);
  });

  test.each([
    ["ab", 9, 6],
    ["abc", 6, 4],
  ])("every text of %s up to length %i", (letters, longest, longestPattern) => {
    const patterns = stringsOf(letters, 1, longestPattern);
    for (const text of stringsOf(letters, 0, longest)) {
      const index = indexText(text);
      const long = [text, text.subarray(1), text.subarray(0, -1), join([text, text])];
      checkPatterns(index, text, [...patterns, ...long.filter(({ length }) => length > 0)]);
      assertSame(extract(index, 0, text.length), text, () => show(text));
    }
  });

  test.each(Object.keys(shapes))("%s", (shape) => {
    checkPieces(shapes[shape](9000, seeded(4)), 6);
  });

  test("copies of a page", () => {
    checkPieces(join(Array(8).fill(randomText(5000, 4))), 25);
  });

  test("repeated factors of many lengths", () => {
    const random = seeded(5);
    for (let round = 0; round < 30; round++) {
      const words = Array.from({ length: 1 + random(30) }, () => {
        const tail = Array.from({ length: random(1 + random(200)) }, () => "bc"[random(2)]);
        return `a${tail.join("")}`;
      });
      const factors = words.sort().reverse();
      checkPieces(utf8(factors.map((word) => word.repeat(1 + random(12))).join("")), 10);
    }
  });

  test.each([255, 256, 257, 512, 513])("every prefix and suffix of %i bytes is extracted", (length) => {
    const text = randomText(length, 3);
    const index = indexText(text);
    for (let cut = 0; cut <= length; cut++) {
      assertSame(join([extract(index, 0, cut), extract(index, cut, length)]), text, () => `cut at ${cut}`);
    }
  });
});

describe("very many factors", () => {
  test("170,640 distinct ones", () => {
    const text = distinctFactors(80);
    expect(text.length).toBe(3 * 170_640);
    expect(fileOf(checkPieces(text, 15, 2)).length).toBeLessThan(1.4 * text.length);
  });

  test.each(["a", "ab"])("%s a million times", (factor) => {
    const text = utf8(`c${factor.repeat(1e6)}`);
    const index = indexText(text);
    expect(count(index, utf8(factor.repeat(1000)))).toBe(1e6 - 999);
    expect(count(index, utf8(`${factor}c`))).toBe(0);
    expect([...offsetsOf(index, utf8(`c${factor.repeat(1000)}`))]).toEqual([0]);
    expect(extract(index, 777_001, 778_000)).toEqual(text.slice(777_001, 778_000));
    expect(fileOf(index).length).toBeLessThan(0.65 * text.length);
  });

  test("every copy of a repeated factor is located", () => {
    const text = utf8(`b${"aab".repeat(20_000)}aa`);
    checkPatterns(indexText(text), text, ["a", "baa", "aabaab", "aaa", "bb"].map(utf8));
  });
});

describe("the work of a query", () => {
  afterEach(() => vi.restoreAllMocks());

  test.each([
    ["one letter", () => utf8("a".repeat(100_000))],
    ["one factor", () => utf8("aabab".repeat(20_000))],
    ["distinct factors", () => distinctFactors(40)],
    ["a Fibonacci word", () => shapes.fibonacci(100_000)],
    ["ever longer runs", () => utf8(Array.from({ length: 400 }, (_, run) => `${"a".repeat(run)}b`).join(""))],
  ])("count takes a few ranks for each byte of the pattern: %s", (_name, make) => {
    const text = make();
    const index = indexText(text);
    const ranks = vi.spyOn(WaveletTree.prototype, "backwardStep");
    for (const pattern of [text.subarray(0, 300), text.subarray(5000, 5300), text.subarray(-300)]) {
      ranks.mockClear();
      expect(count(index, pattern)).toBeGreaterThan(0);
      expect(ranks.mock.calls.reduce((sum, [, , rows]) => sum + rows, 0)).toBeLessThan(
        2 * Math.log2(300) * 300,
      );
    }
  });

  test("limit returns that many true matches, ascending, and walks only for those", () => {
    const text = randomText(50_000, 2);
    const index = indexText(text);
    const all = scan(text, Uint8Array.of(0, 1));
    const steps = vi.spyOn(WaveletTree.prototype, "lf");
    for (const limit of [0, 1, 7, 300]) {
      steps.mockClear();
      const hits = [...offsetsOf(index, Uint8Array.of(0, 1), limit)];
      expect(hits).toHaveLength(limit);
      expect(hits).toEqual(all.filter((position) => hits.includes(position)));
      expect(steps.mock.calls.reduce((sum, [, , rows]) => sum + rows, 0)).toBeLessThanOrEqual(80 * limit);
    }
    expect([...offsetsOf(index, Uint8Array.of(0, 1), 1e12)]).toEqual(all);
  });
});

describe("building", () => {
  test("the text is neither changed nor kept, and progress rises to 1", () => {
    const text = randomText(1_100_000, 20);
    const copy = text.slice();
    const fractions: number[] = [];
    const index = alone(
      TextIndex.resumableBuild(
        text,
        new Workspace({ report: asFraction((fraction) => fractions.push(fraction)) }),
      ),
    );
    assertSame(text, copy, () => "the text");
    text.fill(0);
    expect(extract(index, 1_099_000, 1_100_000)).toEqual(copy.slice(1_099_000));
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });
});
