import { describe, expect, test } from "vitest";
import { alone } from "../../../lib/core/runtime/resumable.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { seeded } from "../../support/random.ts";
import {
  answersTo,
  assertSame,
  count,
  extract,
  fileOf,
  indexRecords,
  join,
  locate,
  pack,
  scan,
  show,
  stringsOf,
  utf8,
} from "./scan.ts";

function hitsOf(index: SequenceIndex, pattern: Uint8Array, limit?: number) {
  const { sequences = [], offsets } = locate(index, pattern, limit);
  return Array.from(sequences, (sequence, hit) => [sequence, offsets[hit]]);
}

function check(records: Uint8Array[], circular: boolean, patterns: Uint8Array[]) {
  const index = indexRecords(records, circular);
  const name = () => records.slice(0, 5).map(show).join();
  assertSame(
    index.lengths(),
    records.map(({ length }) => length),
    name,
  );
  for (const [sequence, record] of records.entries()) {
    assertSame(extract(index, sequence, 0, record.length), record, name);
  }
  for (const { pattern, total, ...hits } of answersTo(index, patterns)) {
    const what = () => `${show(pattern)} in ${name()}`;
    const offsets = records.map((record) => scan(record, pattern, circular));
    assertSame(hits.offsets, offsets.flat(), what);
    assertSame(
      hits.sequences ?? [],
      offsets.flatMap((found, sequence) => found.map(() => sequence)),
      what,
    );
    assertSame([total], [hits.offsets.length], what);
  }
  return index;
}

const random = seeded(11);
const randomRecord = (length: number, letters = "ACGT") =>
  Uint8Array.from({ length }, () => letters.charCodeAt(random(letters.length)));
const power = (root: Uint8Array, exponent: number) => join(Array(exponent).fill(root));

describe.each([
  ["linear", false],
  ["circular", true],
])("%s records against a plain scan", (_name, circular) => {
  test("every single record, pair and triple of two letters, with empty ones", () => {
    const patterns = stringsOf("ab", 1, 4).concat(["aaaaaaaaa", "ababababa", "aabaabaab"].map(utf8));
    const [short, middle] = [stringsOf("ab", 0, 2), stringsOf("ab", 0, 4)];
    for (const record of stringsOf("ab", 0, 8)) check([record], circular, patterns);
    for (const a of middle) for (const b of middle) check([a, b], circular, patterns);
    for (const a of short) for (const b of short) for (const c of short) check([a, b, c], circular, patterns);
  });

  test("no records", () => {
    expect(check([], circular, [utf8("a")]).alphabet).toEqual([]);
  });

  test("long records, their duplicates, rotations and powers", () => {
    const genome = randomRecord(12_000);
    const rotated = join([genome.subarray(5000), genome.subarray(0, 5000)]);
    const roots = [1, 2, 7, 39, 40, 41, 500].map((length) => randomRecord(length));
    const powers = roots.flatMap((root) => [2, 6, 49].map((exponent) => power(root, exponent)));
    const records = [genome, ...powers, utf8(""), rotated, genome, power(genome, 2), ...powers.slice(0, 9)];
    const patterns = records.flatMap((record) => {
      const start = Math.max(0, record.length - random(30));
      return record.length === 0 ? [] : [power(record, 5).subarray(start, start + 3 + random(40))];
    });
    const index = check(records, circular, [utf8("A"), ...patterns]);
    for (const [sequence, record] of records.entries()) {
      const start = random(record.length + 1);
      const end = start + random(record.length - start + 1);
      assertSame(
        extract(index, sequence, start, end),
        record.subarray(start, end),
        () => `record ${sequence}`,
      );
    }
  });

  test("many short reads", () => {
    const reads = Array.from({ length: 4000 }, () => randomRecord(random(60)));
    check(reads, circular, ["A", "GATT", "ACGTACG"].map(utf8));
  });

  test.each([255, 256])("%i different bytes", (size) => {
    const all = Uint8Array.from({ length: size }, (_, byte) => 255 - byte);
    const records = [all, all.toReversed(), Uint8Array.of(255, 1), all];
    const pairs = [0, 1, 255].flatMap((a) => [0, 1, 2, 255].map((b) => Uint8Array.of(a, b)));
    check(records, circular, [
      all,
      ...pairs,
      ...Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte)),
    ]);
  });

  test("no byte of a pattern matches the end of a record", () => {
    const patterns = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(0x62, byte, 0x61));
    check([utf8("ab"), Uint8Array.of(0, 1, 0x62)], circular, patterns);
  });

  test("limit returns that many true hits, ascending", () => {
    const index = indexRecords(["abab", "ba", "abab", "aab"].map(utf8), circular);
    const all = hitsOf(index, utf8("ab")).map(String);
    for (const limit of [0, 1, 3, 100]) {
      const hits = hitsOf(index, utf8("ab"), limit).map(String);
      expect(hits).toHaveLength(Math.min(limit, all.length));
      expect(hits).toEqual(all.filter((hit) => hits.includes(hit)));
    }
  });

  test("a power with a million copies stays small", () => {
    const index = indexRecords([utf8("T"), utf8("A".repeat(1e6))], circular);
    expect(count(index, utf8("A".repeat(100)))).toBe(circular ? 1e6 : 1e6 - 99);
    expect(extract(index, 1, 999_990, 1e6)).toEqual(utf8("AAAAAAAAAA"));
    expect(fileOf(index).length).toBeLessThan(0.65e6);
  });

  test("the input is neither changed nor kept", () => {
    const collection = { sequences: pack([utf8("GAT"), utf8("TACA")]), names: pack([utf8("x"), utf8("y")]) };
    const copy = structuredClone(collection);
    const index = alone(
      SequenceIndex.resumableBuild({ ...collection, upperCased: false }, circular, new Workspace()),
    );
    expect(collection).toEqual(copy);
    for (const { bytes, ends } of [collection.sequences, collection.names]) {
      bytes.fill(0);
      ends.fill(0);
    }
    expect(hitsOf(index, utf8("AC"))).toEqual([[1, 1]]);
    expect(index.names).toEqual(copy.names);
  });
});

test("a pattern longer than a circular record goes round it", () => {
  const records = [utf8("ACG"), utf8("CGACGA")];
  expect(hitsOf(indexRecords(records, true), utf8("GACGACGACG"))).toEqual([
    [0, 2],
    [1, 1],
    [1, 4],
  ]);
  expect(hitsOf(indexRecords(records, false), utf8("GACGACGACG"))).toEqual([]);
});

test.each([true, false])(
  "either case matches only where the letters were made upper case: %s",
  (upperCased) => {
    const index = indexRecords([utf8("AZ@[")], false, upperCased);
    const pattern = utf8("az");
    expect(count(index, pattern)).toBe(Number(upperCased));
    expect(pattern).toEqual(utf8("az"));
    expect([count(index, utf8("`")), count(index, utf8("{"))]).toEqual([0, 0]);
  },
);

test("a record in lower case beside upper-cased ones is found, by either case", () => {
  const index = indexRecords(["CCCC", "gattaca", "GaTTAcA"].map(utf8), false, true);
  expect(extract(index, 1, 0, 7)).toEqual(utf8("gattaca"));
  for (const pattern of ["gattaca", "GATTACA", "GaTTAcA"]) {
    expect(hitsOf(index, utf8(pattern))).toEqual([
      [1, 0],
      [2, 0],
    ]);
  }
});

test("excerpts of circular records wrap, once or many times, and many are decoded together", () => {
  const records = [randomRecord(1), randomRecord(700), power(randomRecord(5), 70), randomRecord(3)];
  const excerpts = Array.from({ length: 1500 }, (): [number, number, number] => {
    const record = random(records.length);
    const start = random(records[record].length + 1);
    return [record, start, start + random(1 + random(4 * records[record].length))];
  });
  const expected = excerpts.map(([record, start, end]) => power(records[record], 6).subarray(start, end));
  const { bytes, ends } = finish(indexRecords(records, true).extract(excerpts));
  assertSame(ends, pack(expected).ends, () => "ends");
  assertSame(bytes, join(expected), () => "letters");
});
