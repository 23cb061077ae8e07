// Every combination of a query's options, against a scan that is written from their definitions.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { MINUS_STRAND } from "../../../lib/contract/queries.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import type { SearchIndex } from "../../../lib/core/search/query/search-index.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { seeded } from "../../support/random.ts";
import { scanFor } from "./definitions.ts";
import { extract, indexRecords, indexText, queriesOf, utf8 } from "./scan.ts";

const random = seeded(17);
const word = (length: number, letters: string | string[]) =>
  Array.from({ length }, () => letters[random(letters.length)]).join("");

/** Each hit as "pattern record offset tag". It checks `count` against them. */
function hitsOf(index: SearchIndex, ...query: Parameters<typeof queriesOf>) {
  const { counts, sequences, offsets, tags } = finish(index.locate(queriesOf(...query)));
  expect(finish(index.count(queriesOf(...query)))).toEqual(counts);
  const patterns = Array.from(counts, (count, pattern) => Array(count).fill(pattern)).flat();
  return Array.from(
    offsets,
    (offset, hit) => `${patterns[hit]} ${sequences?.[hit] ?? 0} ${offset} ${tags?.[hit] ?? 0}`,
  );
}

describe("sequences", () => {
  const scan = (records: string[], circular: boolean, patterns: string[], options) =>
    patterns.flatMap((pattern, number) =>
      scanFor(records, circular, pattern, options).map(
        ({ sequence, offset, tag }) => `${number} ${sequence} ${offset} ${tag}`,
      ),
    );

  const EXACT_PARTS = [undefined, [-3, Infinity], undefined, [1, 4], [0, -2], undefined, [7, 3]] as const;
  const combinations = Array.from({ length: 24 }, (_, bits) => ({
    bothStrands: (bits & 1) > 0,
    iupac: (bits & 2) > 0,
    ignoreCase: (bits & 4) > 0,
    mismatches: [0, 1, 2, 0, 3, 1, 2, 4, 0, 1, 5][bits % 11],
    exact: EXACT_PARTS[bits % EXACT_PARTS.length],
  }));

  /** Pieces of the records, across their origin too, with some letters changed; and patterns that are awkward. */
  function patternsFor(records: string[]) {
    const pieces = records.filter(Boolean).map((record) => {
      const piece = record
        .repeat(12)
        .slice(record.length - 1 - random(Math.min(8, record.length)))
        .slice(0, 4 + random(9));
      return piece.replace(/./g, (letter) => (random(6) === 0 ? word(1, "ACGTURYKMSWBDHVNacgtn") : letter));
    });
    return [...pieces, "A", "GAATTC", "NNNN", "U"];
  }

  describe.each([false, true])("circular: %s", (circular) => {
    test.each([
      ["bases", "ACGT", false],
      ["bases with N and other codes", "AAAAAACCCCCCGGGGGGTTTTTTNNRUU", false],
      ["soft-masked bases", "ACGTacgtNn", false],
      ["soft-masked bases beside a file's", "ACGTacgt", true],
    ])("%s", (_name, letters, upperCased) => {
      const long = `${word(90, letters)}GAATTCT`;
      const records = [long, "", word(2, letters), word(3, letters).repeat(4), long, word(40, letters)];
      const index = indexRecords(records.map(utf8), circular, upperCased);
      for (const options of combinations) {
        const patterns = patternsFor(records);
        const expected = scan(records, circular, patterns, {
          ...options,
          ignoreCase: options.ignoreCase || upperCased,
        });
        expect(hitsOf(index, patterns, options).join(), JSON.stringify(options)).toBe(expected.join());
      }
    });

    test.each([
      ["a table of 3-mers", "tree", 0.1, "NR"],
      ["that and the sieve", "tree", 0, "NRa"],
      ["that and the sieve, with a base that shares its node with none", "tree", 0, ""],
      ["a table of a column of runs", circular ? "wide" : "runs", 0, "NR"],
    ] as const)("many patterns with mismatches, which start from %s", (_name, kind, patience, rare) => {
      const genome = word(900, `${"ACGT".repeat(12)}${rare}`);
      const records = [genome, word(200, "ACGT"), `${rare}${rare}A`, "AC"];
      const index = indexRecords(records.map(utf8), circular, false, kind);
      index.tuning = { ...index.tuning, patience };
      for (const mismatches of [1, 2, 3, 4, 5]) {
        const exact = EXACT_PARTS[mismatches - 1];
        const options = {
          bothStrands: true,
          iupac: mismatches !== 3,
          ignoreCase: mismatches === 4,
          mismatches,
          exact,
        };
        const long = [30, 31, 32, 70].map((length) =>
          genome
            .substr(random(800), length)
            .replace(/A/, "C")
            .replace(/G(?=[^G]*$)/, "N"),
        );
        const patterns = [...patternsFor(records), ...long, "ACG", word(7, "ACGT"), word(12, "ACGT")];
        expect(hitsOf(index, patterns, options).join()).toBe(
          scan(records, circular, patterns, options).join(),
        );
      }
    });

    test("an index saved in version 1", () => {
      const name = `../../fixtures/${circular ? "circular" : "linear"}-index-v1.bin`;
      const index = SequenceIndex.open(new Uint8Array(readFileSync(new URL(name, import.meta.url))));
      const records = Array.from(index.lengths(), (length, record) =>
        String.fromCharCode(...extract(index, record, 0, length)),
      );
      for (const options of combinations.filter(({ ignoreCase }) => !ignoreCase)) {
        const patterns = patternsFor(records);
        const expected = scan(records, circular, patterns, { ...options, ignoreCase: true });
        expect(hitsOf(index, patterns, options).join()).toBe(expected.join());
      }
    });
  });

  test("in RNA, the complement of A is U", () => {
    const index = indexRecords([utf8("CCGAUUC")], false);
    expect(hitsOf(index, ["AAUC"], { bothStrands: true })).toEqual([`0 0 2 ${MINUS_STRAND}`]);
  });

  test("a mismatch is never a terminator, and an empty pattern has no hits", () => {
    expect(hitsOf(indexRecords([utf8("AC"), utf8("GT")], false), ["ACG", ""], { mismatches: 3 })).toEqual([]);
    expect(hitsOf(indexRecords([utf8("")], false), ["A"], { mismatches: 3 })).toEqual([]);
  });

  describe.each([Infinity, 0])("a query that explodes, with a patience for tables of %d", (patience) => {
    const genome = word(60_000, "ACGT");
    const index = indexRecords([utf8(genome)], false);
    index.tuning = { ...index.tuning, patience };
    finish(index.count(queriesOf(["ACGT"], { mismatches: 1 })));
    const wild = { bothStrands: true, iupac: true, mismatches: 3 };

    test("pauses often, and its progress rises", () => {
      const steps = [...index.count(queriesOf(["N".repeat(12)], wild))];
      expect(steps.at(-1)[0]).toBe("counting");
      const fractions = steps.map(([, done, total]) => done / total);
      expect(fractions.length).toBeGreaterThan(10);
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBeGreaterThan(0.9);
    });

    test("stops at its limit, which is for each pattern", () => {
      const patterns = ["N".repeat(30), genome.slice(500, 530), "N".repeat(29)];
      expect([...index.count(queriesOf(patterns, { ...wild, limit: 5 }))].length).toBeLessThan(50);
      expect([...finish(index.locate(queriesOf(patterns, { ...wild, limit: 5 }))).counts]).toEqual([5, 1, 5]);
      expect(hitsOf(index, patterns, { ...wild, limit: 0 })).toEqual([]);
    });

    test("is given up among quick ones, as is one with very many hits", () => {
      const patterns = ["N".repeat(30), genome.slice(500, 530), "A"];
      const queries = queriesOf(patterns, { iupac: true, quickOnly: true, mismatches: 1, exact: [0, 1] });
      const { counts, offsets } = finish(index.locate(queries));
      expect([[...counts], [...offsets]]).toEqual([[NaN, 1, NaN], [500]]);
      expect([...finish(index.count(queries))]).toEqual([NaN, 1, genome.split("A").length - 1]);
    });

    test("gives very many hits in order, with the plus strand first", () => {
      const { offsets, tags = [] } = finish(
        index.locate(queriesOf(["S"], { bothStrands: true, iupac: true })),
      );
      const sites = Array.from(genome.matchAll(/[CG]/g), ({ index }) => index);
      expect(offsets.join()).toBe(sites.flatMap((site) => [site, site]).join());
      expect(tags.join()).toBe(sites.flatMap(() => [0, MINUS_STRAND]).join());
    });
  });
});

describe("a text, ignoring case", () => {
  test("a string matches as a regular expression with the flags i and u does", () => {
    // The Kelvin sign, the long s, ⱥ and ẞ differ in length from their other case.
    const letters = [..."aAbkK\u212AsSſσςΣéÉⱥȺßẞ𐐀𐐨 1"];
    for (let round = 0; round < 12; round++) {
      const few = letters.slice(random(letters.length - 4)).slice(0, 4 + random(6));
      const text = word(1 + random(600), few);
      const patterns = Array.from({ length: 80 }, () => word(1 + random(5), few));
      const expected = patterns.flatMap((pattern, number) =>
        Array.from(text.matchAll(new RegExp(`(?=(${pattern}))`, "giu")), (match) => {
          return `${number} 0 ${utf8(text.slice(0, match.index)).length} ${utf8(match[1]).length}`;
        }),
      );
      expect(hitsOf(indexText(utf8(text)), patterns, { ignoreCase: true }).join()).toBe(expected.join());
    }
  });

  test("bytes fold ASCII letters only, and no letter becomes two", () => {
    const index = indexText(utf8("É é Az[ aZ{ SS ß"));
    const patterns = [utf8("é"), "é", utf8("az["), "ß", "ss"];
    expect(hitsOf(index, patterns, { ignoreCase: true })).toEqual([
      "0 0 3 2",
      "1 0 0 2",
      "1 0 3 2",
      "2 0 6 3",
      "3 0 17 2",
      "4 0 14 2",
    ]);
  });

  test("many patterns give what each gives alone, within a limit too", () => {
    const text = word(3000, "abc");
    const index = indexText(utf8(text));
    const patterns = Array.from({ length: 300 }, () => word(3 + random(6), "abc"));
    const all = patterns.map((pattern) =>
      Array.from(text.matchAll(new RegExp(`(?=${pattern})`, "g")), ({ index }) => index),
    );
    expect(finish(index.locate(queriesOf(patterns))).offsets.join()).toBe(all.flat().join());
    const limited = finish(index.locate(queriesOf(patterns, { limit: 2 })));
    expect([...limited.counts]).toEqual(all.map(({ length }) => Math.min(2, length)));
  });
});
