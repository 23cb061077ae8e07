import { describe, expect, test } from "vitest";
import { CollectionParser } from "../../../lib/core/external/pfp/collection.ts";
import { OverBudget } from "../../../lib/core/runtime/budget.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { languages, relatedRecords } from "../external/plans.ts";
import { genomes, naiveRuns } from "./records.ts";

const MEMORY = 2 ** 24;

/** A parser that has been given `records`, in batches of up to `longestBatch` letters. */
function parserOf(records, options, workspace, random = seeded(0), longestBatch = 300) {
  const parser = new CollectionParser({ memoryBytes: MEMORY, terminated: false, ...options }, workspace);
  const bytes = Uint8Array.from(records.flatMap((record) => [...record]));
  let total = 0;
  const ends = records.map((record) => (total += record.length));
  for (let at = 0; at < bytes.length || ends.length > 0; ) {
    const end = Math.min(bytes.length, at + random(longestBatch + 1));
    const count = ends.filter((place) => place <= end).length;
    parser.add(
      bytes.slice(at, end),
      Uint32Array.from(ends.splice(0, count), (place) => place - at),
    );
    at = end;
  }
  return parser;
}

/** Checks all that a parser gives against the definition, and returns its parse. */
function check(records, options, workspace, random?) {
  const parser = parserOf(records, options, workspace, random);
  const runs = [];
  const { rows, periods, isa } = parser.writeRuns((...run) => runs.push(run), { spacing: 10 });
  const expected = naiveRuns(options.terminated ? records.map((record) => [...record, 0]) : records);
  const found = {
    runs,
    rows: [...rows],
    periods: [...periods],
    isa: [...isa.positions],
  };
  expect(JSON.stringify(found)).toBe(
    JSON.stringify({
      ...expected,
      positions: undefined,
      isa: Array.from(isa.rows, (row) => expected.positions[row]),
    }),
  );
  const { parse } = parser;
  parser.close();
  return parse;
}

const randomSizes = (random) => ({
  phraseLength: [1, 2, 4, 10, 40][random(5)],
  topNames: [0, 30, 1e6][random(3)],
  longPhraseBytes: [20, 1e6][random(2)],
  terminated: random(3) === 0,
});

describe.each(Object.entries(languages))("in %s", (_, workspace) => {
  test("all short strings together, with a trigger everywhere, here and there, or only in runs", () => {
    for (const phraseLength of [1, 3, 1e6]) {
      for (const terminated of [false, true])
        check([...allStrings([97, 98], 6)], { phraseLength, topNames: 0, terminated }, workspace);
    }
  });

  test("no records, and only empty ones", () => {
    for (const terminated of [false, true]) {
      check([], { terminated }, workspace);
      check([[], []], { terminated }, workspace);
    }
  });

  test("duplicates, rotations and powers", () => {
    const random = seeded(1);
    for (let round = 0; round < 40; round++)
      check(relatedRecords(1 + random(12), 1 + random(40), random), randomSizes(random), workspace, random);
  });

  test("genomes with runs of N and tandem repeats", () => {
    const random = seeded(2);
    for (let round = 0; round < 40; round++) {
      check(genomes(1 + random(10), random), randomSizes(random), workspace, random);
    }
  });

  test.each(Object.keys(shapes))("%s", (shape) => {
    const random = seeded(shape.length);
    for (let round = 0; round < 3; round++) {
      const records = Array.from({ length: 1 + random(3) }, () => shapes[shape](20 + random(300), random));
      check(records, { ...randomSizes(random), terminated: false }, workspace, random);
    }
  });

  test("a full top gets levels, and text with no trigger gets more triggers", () => {
    const records = [shapes.fibonacci(900), shapes.fibonacci(500), shapes["abab in one factor"](300)];
    const parse = check(records, { phraseLength: 2 ** 20, topNames: 5, longPhraseBytes: 200 }, workspace);
    expect(parse.phraseLength).toBeLessThan(64);
    expect(parse.levels.length).toBeGreaterThan(2);
  });

  test("records that are too varied are refused early", () => {
    const random = seeded(3);
    const parser = new CollectionParser({ memoryBytes: 2 ** 23, terminated: true }, workspace);
    while (parser.add(shapes["four letters"](10_000, random), Uint32Array.of(4000)));
    expect(parser.letters).toBeGreaterThan(2 ** 18);
    expect(parser.letters).toBeLessThan(2 ** 20);
    parser.close();
  });

  test("a sort that does not fit writes no run", () => {
    let isFull = false;
    const charge = () => {
      if (isFull && --allocationsLeft < 0) throw new OverBudget();
    };
    let allocationsLeft = 0;
    const records = genomes(5, seeded(4));
    for (let allowed = 0, isDone = false; !isDone; allowed += 7) {
      [isFull, allocationsLeft] = [false, allowed];
      const limited = workspace.with({ budget: { tableBytes: Infinity, charge } });
      const parser = parserOf(records, { phraseLength: 4, topNames: 0 }, limited);
      const runs = [];
      isFull = true;
      isDone = parser.writeRuns((...run) => runs.push(run), { spacing: 10 }) !== undefined;
      parser.close();
      expect(runs).toEqual(isDone ? naiveRuns(records).runs : []);
    }
  });
});

test("past 2^32 letters, rows and positions grow with a run of N as they do where it is short", () => {
  const [before, after] = [shapes["four letters"](40, seeded(5)), shapes["four letters"](50, seeded(6))];
  const other = [...before, ...Array(30).fill(78), ...after];
  const numbersFor = (length) => {
    const { runs, rows } = naiveRuns([
      [...before, ...Array(length).fill(78), ...after, 0],
      [...other, 0],
    ]);
    return [...runs.flat(), ...rows];
  };
  const chunk = new Uint8Array(2 ** 22).fill(78);
  const chunks = 1030;
  const parser = new CollectionParser(
    { memoryBytes: MEMORY, terminated: true, phraseLength: 8 },
    languages.WebAssembly,
  );
  parser.add(before, new Uint32Array(0));
  for (let count = 0; count < chunks; count++) expect(parser.add(chunk, new Uint32Array(0))).toBe(true);
  parser.add(Uint8Array.of(...after, ...other), Uint32Array.of(after.length, after.length + other.length));
  const runs = [];
  const { rows } = parser.writeRuns((...run) => runs.push(run), { spacing: 1000 });
  const [short, longer] = [numbersFor(100), numbersFor(101)];
  const expected = short.map((number, at) => number + (longer[at] - number) * (chunks * chunk.length - 100));
  expect([...runs.flat(), ...rows]).toEqual(expected);
  expect(Math.max(...rows, ...runs.map(([, , first]) => first))).toBeGreaterThan(2 ** 32);
}, 30_000);
