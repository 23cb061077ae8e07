import { describe, expect, test } from "vitest";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import type { FmIndex } from "../../../lib/core/search/common/fm-index.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { RepeatGauge } from "../../../lib/core/search/runs/repeat-gauge.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { naiveEbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";
import {
  answersTo,
  assertSame,
  extract,
  fileOf,
  indexRecords,
  join,
  KINDS,
  pack,
  queriesOf,
  scan,
  show,
  stringsOf,
  utf8,
} from "./scan.ts";

type Random = ReturnType<typeof seeded>;

const BASES = utf8("ACGT");
const dna = (length: number, random: Random) => Uint8Array.from({ length }, () => BASES[random(4)]);

/** Strains of one genome, with duplicates, rotations, powers, runs of N, and empty and very short records. */
function pangenome(random: Random, length: number, count: number) {
  const records = [dna(1 + random(length), random)];
  while (records.length < count) {
    const parent = records[random(records.length)];
    const at = random(parent.length);
    const makers = [
      () => parent,
      () => join([parent.subarray(at), parent.subarray(0, at)]),
      () => join(Array(2 + random(3)).fill(parent.subarray(0, length))),
      () => join(Array(1 + random(40)).fill(dna(1 + random(3), random))),
      () => parent.slice().fill(78, at, at + random(length)),
      () => dna(random(3), random),
      () => records[0].with(random(records[0].length), 65),
      () => join([records[0].subarray(0, at), dna(random(3), random), records[0].subarray(at + 1)]),
    ];
    records.push(makers[random(makers.length)]());
  }
  return records;
}

function checkAgainstScan(index: SequenceIndex, records: Uint8Array[], circular: boolean, random: Random) {
  const what = () => `${circular} ${records.map(show)}`;
  const pieces = records.map((record) => {
    const at = random(record.length);
    return join([record, record]).subarray(at, at + 1 + random(40));
  });
  const patterns = [...stringsOf("ACN", 1, 2), ...pieces.filter(({ length }) => length > 0)];
  for (const { pattern, total, offsets, sequences = [] } of answersTo(index, patterns)) {
    const expected = records.map((record) => scan(record, pattern, circular));
    assertSame(offsets, expected.flat(), what);
    assertSame(
      sequences,
      expected.flatMap((hits, record) => hits.map(() => record)),
      what,
    );
    assertSame([total], [offsets.length], what);
  }
  for (const [number, record] of records.entries()) {
    const start = random(record.length + 1);
    const end = start + random(record.length - start + 1);
    assertSame(extract(index, number, 0, record.length), record, what);
    assertSame(extract(index, number, start, end), record.subarray(start, end), what);
  }
}

function naiveRuns(records: Uint8Array[], circular: boolean) {
  const { bytes } = naiveEbwt(records.map((record) => (circular ? record : [...record, 0])));
  return bytes.filter((byte: number, row: number) => byte !== bytes[row - 1]).length;
}

describe.each([false, true])("circular: %s", (circular) => {
  test.each(["runs", "wide"] as const)("an index of %s answers as a plain scan", (kind) => {
    for (let seed = 0; seed < 36; seed++) {
      const random = seeded(seed);
      const records = pangenome(random, [3, 30, 300][seed % 3], 1 + random(14));
      const index = indexRecords(records, circular, false, kind);
      expect(index.runIndex?.Rows).toBe(kind === "wide" ? Float64Array : Uint32Array);
      checkAgainstScan(index, records, circular, random);
    }
  });

  test("every kind of column has the runs of the definition, also when it is empty", () => {
    for (let seed = 0; seed < 12; seed++) {
      const records = seed < 2 ? Array(seed).fill(utf8("")) : pangenome(seeded(seed), 60, 12);
      const runs = KINDS.map(
        (kind) => SequenceIndex.open(fileOf(indexRecords(records, circular, false, kind))).runs,
      );
      expect(runs).toEqual(Array(3).fill(naiveRuns(records, circular)));
    }
  });

  test("options and limits give the answers of the tree", () => {
    const random = seeded(7);
    const records = pangenome(random, 2000, 30);
    const [tree, runs] = KINDS.map((kind) => indexRecords(records, circular, false, kind));
    const patterns = Array.from({ length: 40 }, () =>
      records[0].subarray(random(500)).slice(0, 9).with(4, 82),
    );
    const matching = { bothStrands: true, iupac: true, mismatches: 2 };
    const all = finish(tree.locate(queriesOf(patterns, matching)));
    expect(all.offsets.length).toBeGreaterThan(400);
    expect(finish(runs.locate(queriesOf(patterns, matching)))).toEqual(all);
    const { offsets, sequences = [] } = finish(runs.locate(queriesOf(["AC"], { limit: 50 })));
    const hits = Array.from(offsets, (offset, hit) => [sequences[hit], offset]);
    expect(new Set(hits.map(String)).size).toBe(50);
    for (const [record, offset] of hits)
      expect(scan(records[record], utf8("AC"), circular)).toContain(offset);
  });

  test("any range of rows is located, alone or after the one before it", () => {
    const random = seeded(3);
    const records = pangenome(random, 200, 10);
    const { runIndex: index } = indexRecords(records, circular, false, "runs");
    if (!index) throw new Error("no runs");
    const { order } = naiveEbwt(records.map((record) => (circular ? record : [...record, 0])));
    for (let from = 0, to = 0; from < order.length; from = to + random(2)) {
      to = Math.min(order.length, from + 1 + random(5));
      const positions = new Uint32Array(to - from);
      finish(index.locateRanges(Uint32Array.of(from, to), positions));
      assertSame(positions, order.slice(from, to), () => `rows from ${from}`);
    }
  });

  test("records that are merged into a tree answer as a plain scan", async () => {
    for (let seed = 0; seed < 24; seed++) {
      const random = seeded(seed);
      const records = [...pangenome(random, [3, 30, 600][seed % 3], 2 + random(12)), utf8("GATTACA")];
      const cut = 1 + random(records.length - 1);
      const old = SequenceIndex.open(fileOf(indexRecords(records.slice(0, cut), circular)));
      const labels = { names: pack([]), upperCased: false };
      const merged = await old.add(pack(records.slice(cut)), labels, new Workspace());
      const index = SequenceIndex.open(fileOf(merged as SequenceIndex));
      checkAgainstScan(index, records, circular, random);
      expect(index.runs).toBe(indexRecords(records, circular).runs);
    }
  });
});

test("a tree is not merged with records that hold its terminator, or that leave no byte unused", async () => {
  const add = (circular: boolean, record: Uint8Array) =>
    indexRecords([utf8("ACGT")], circular).add(
      pack([record]),
      { names: pack([]), upperCased: false },
      new Workspace(),
    );
  expect(await add(false, Uint8Array.of(65, 0))).toBeUndefined();
  expect(
    await add(
      true,
      Uint8Array.from({ length: 256 }, (_, byte) => byte),
    ),
  ).toBeUndefined();
  expect((await add(true, Uint8Array.of(65, 0)))?.lengths()).toEqual(Uint32Array.of(4, 2));
});

test.each(["all byte values", "long runs", "mostly zeros", "versions"] as const)(
  "a deep tree gives back its column and its runs: %s",
  async (shape) => {
    const text = shapes[shape](70_000, seeded(1)).map((byte) => byte & 127);
    const { index } = indexRecords([text], true) as unknown as {
      index: FmIndex;
    };
    const symbols = new Uint16Array(text.length);
    index.column.lf(Uint32Array.from(text.keys()), symbols, text.length);
    assertSame(
      index.column.toBytes(() => {}),
      symbols,
      () => "the column",
    );
    expect(index.column.countRuns()).toBe(
      symbols.filter((symbol, row) => symbol !== symbols[row - 1]).length,
    );
  },
);

test("the gauge sees about an eighth of the copies", () => {
  const repeatsOf = (length: number, copies: number) => {
    const letters = join(Array(copies).fill(dna(length, seeded(copies))));
    const gauge = new RepeatGauge();
    gauge.advance(0, letters.length, (start, end) => letters.subarray(start, end));
    return gauge.repeats;
  };
  expect(repeatsOf(500_000, 1)).toBeLessThan(1.2);
  expect(repeatsOf(100_000, 8)).toBeLessThan(2.5);
  for (const length of [16_384, 30_000]) {
    expect(repeatsOf(length, 80)).toBeGreaterThan(8);
    expect(repeatsOf(length, 80)).toBeLessThan(13);
  }
});
