// Counts by record, products of primers, and lists that are too long, against plain scans.
import { describe, expect, test } from "vitest";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { seeded } from "../../support/random.ts";
import { otherStrand, productsOf, scanFor } from "./definitions.ts";
import { indexRecords, pack, queriesOf, utf8 } from "./scan.ts";

const random = seeded(5);
const word = (length: number, letters = "ACGT") =>
  Array.from({ length }, () => letters[random(letters.length)]).join("");

describe.each([
  [false, "tree"],
  [true, "tree"],
  [false, "runs"],
  [true, "wide"],
] as const)("circular: %s, in %s", (circular, kind) => {
  const long = word(300, `${"ACGT".repeat(8)}N`);
  const records = [long, "", word(3).repeat(7), word(2), long, otherStrand(long.slice(40, 200)), word(90)];
  const index = indexRecords(records.map(utf8), circular, false, kind);
  const defaults = index.tuning;
  const optionsFor = (round: number) => ({
    bothStrands: round % 4 > 0,
    iupac: true,
    mismatches: round % 3,
    exact: round % 2 ? ([-2, Infinity] as const) : undefined,
  });

  test("countBy counts each record's hits, however few counters and ranges it may keep", () => {
    for (let round = 0; round < 6; round++) {
      index.tuning = { ...defaults, mostCounters: [1, 20, 1e6][random(3)], mostRanges: round % 2 ? 2 : 1e6 };
      const patterns = Array.from({ length: 9 }, () => word(1 + random(8), "AACCGGTTRN"));
      const options = optionsFor(round);
      const expected = patterns.flatMap((pattern, number) => {
        const hits = scanFor(records, circular, pattern, options);
        const counts = records.map((_, record) => hits.filter(({ sequence }) => sequence === record).length);
        return counts.flatMap((count, record) => (count > 0 ? [`${number} ${record} ${count}`] : []));
      });
      const {
        patterns: numbers,
        groups,
        counts,
      } = finish(index.countBy(queriesOf(patterns, options), "record"));
      expect(Array.from(counts, (count, at) => `${numbers[at]} ${groups[at]} ${count}`)).toEqual(expected);
    }
  });

  test("amplicons pairs each left hit with each right hit in reach", () => {
    let total = 0;
    for (let round = 0; round < 6; round++) {
      const primer = (start: number) => long.repeat(2).substr(start, 4 + random(8));
      const pairs = Array.from({ length: 6 }, () => {
        const start = random(2) ? random(300) : 285;
        return [primer(start), otherStrand(primer(start + random(3) * random(60)))];
      });
      pairs.push([records[2].slice(0, 9), otherStrand(records[2].slice(1, 5))], ["GAATTC", "GAATTC"]);
      pairs.push([records[3].repeat(4), otherStrand(records[3].repeat(2))]);
      const [options, maxLength] = [optionsFor(round), [12, 80, 5000][random(3)]];
      const expected = pairs.flatMap((pair, number) =>
        productsOf(records, circular, pair, maxLength, options).map((product) => `${number},${product}`),
      );
      const found = finish(index.amplicons(queriesOf(pairs.flat(), options), maxLength));
      const columns = [found.pairs, found.sequences, found.offsets, found.strands, found.lengths];
      expect(Array.from(found.pairs, (_, at) => columns.map((column) => column[at])).join(" ")).toBe(
        expected.join(" "),
      );
      total += expected.length;
    }
    expect(total).toBeGreaterThan(50);
  });
});

describe("very many hits", () => {
  const genome = word(30_000);
  const index = indexRecords([utf8(genome)], false);
  const defaults = index.tuning;
  const wild = { bothStrands: true, mismatches: 5 };

  test("a search that keeps few ranges runs twice, and gives the same hits", () => {
    const queries = queriesOf([word(10), genome.slice(0, 14)], wild);
    const kept = finish(index.locate(queries));
    index.tuning = { ...defaults, mostRanges: 50 };
    expect(kept.offsets.length).toBeGreaterThan(4000);
    expect(finish(index.locate(queries))).toEqual(kept);
  });

  test("past the limit a list is too-large, long before the search would end", () => {
    index.tuning = { ...defaults, mostHits: 20_000 };
    const patterns = Array.from({ length: 5000 }, () => word(10));
    let pauses = 0;
    const tooLarge = expect.objectContaining({ code: "too-large" });
    expect(() => {
      for (const _ of index.locate(queriesOf(patterns, wild))) pauses++;
    }).toThrow(tooLarge);
    expect(pauses).toBeLessThan(200);
    expect(() => finish(index.amplicons(queriesOf(["ACG", "CAT"], { bothStrands: true }), 30_000))).toThrow(
      tooLarge,
    );
    const settings = { minLength: 1, maxHits: Infinity, bothStrands: true, ignoreCase: false };
    expect(() => finish(index.mems(pack([utf8("ANANA")]), settings))).toThrow(tooLarge);
  });
});
