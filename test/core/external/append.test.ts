import { describe, expect, test } from "vitest";
import { packStrings } from "../../../lib/core/arrays/pack-strings.ts";
import { appendToEbwt } from "../../../lib/core/external/ebwt/append.ts";
import { ebwt } from "../../../lib/core/index.ts";
import { memoryFile } from "../../../lib/memory/files.ts";
import { naiveEbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { languages } from "./plans.ts";

const workspaces = Object.entries(languages).flatMap(([language, workspace]) => [
  [`in lanes, ${language}`, workspace],
  [`in chains, ${language}`, workspace.with({ tuning: { ...workspace.tuning, longRecordFrom: 0 } })],
]);

const text = (string) => new TextEncoder().encode(string);
const join = (...parts) => Uint8Array.from(parts.flatMap((part) => [...part]));
const shown = ({ bytes, rows, lengths }) => `${bytes.join()} | ${rows.join()} | ${lengths.join()}`;

function appended(before, old, after, workspace) {
  const stored = ebwt(old);
  const records = packStrings([...before, ...after]);
  const bytes = new Uint8Array(stored.bytes.length + records.bytes.length);
  return {
    bytes,
    ...appendToEbwt(stored, { records, firstAfter: before.length }, memoryFile(bytes), workspace),
  };
}

function expectDefinition(before, old, after, workspace) {
  const all = [...before, ...old, ...after];
  const expected = { ...naiveEbwt(all), lengths: all.map(({ length }) => length) };
  expect(
    shown(appended(before, old, after, workspace)),
    JSON.stringify([before, old, after].map((list) => list.map(String))),
  ).toBe(shown(expected));
}

function expectOneBuild(before, old, after, workspace) {
  const [ours, built] = [appended(before, old, after, workspace), ebwt([...before, ...old, ...after])];
  expect(Buffer.compare(ours.bytes, built.bytes)).toBe(0);
  expect(ours.rows.join() === built.rows.join()).toBe(true);
}

describe.each(workspaces)("%s", (_, workspace) => {
  test("every short string, before and after every other", () => {
    const strings = [...allStrings([0, 255], 3)];
    for (const old of strings) {
      for (const added of strings) expectDefinition([added], [old], [added], workspace);
    }
    expectDefinition([], [], strings, workspace);
    expectDefinition([], strings, [], workspace);
  });

  test("duplicates, rotations, powers, parts and empty records", () => {
    const random = seeded(18);
    for (let round = 0; round < 90; round++) {
      const roots = Array.from({ length: 3 }, () =>
        shapes["two letters"](1 + random(round < 60 ? 6 : 60), random),
      );
      const record = () => {
        const root = roots[random(roots.length)];
        const power = join(...Array(random(round % 10 === 0 ? 12 : 4)).fill(root));
        const turn = random(power.length);
        return join(power.subarray(turn), power.subarray(0, turn), random(4) === 0 ? [97 + random(3)] : []);
      };
      const [before, old, after] = [3, 6, 4].map((most) => Array.from({ length: random(most) }, record));
      expectDefinition(before, old, after, workspace);
    }
  });

  test.each(Object.keys(shapes))("%s: itself, a rotation, a piece, a variant, and reads", (shape) => {
    const random = seeded(7);
    const genome = shapes[shape](6000, random);
    const variant = genome.map((symbol) => (random(900) === 0 ? random(256) : symbol));
    const reads = Array.from({ length: 300 }, () => genome.subarray(random(6000)).subarray(0, random(40)));
    const turned = join(genome.subarray(1234), genome.subarray(0, 1234));
    const added = [genome, turned, genome.subarray(700, 5000), variant, ...reads];
    expectOneBuild(added.slice(0, 2), [variant.subarray(99), genome, ...reads.slice(200)], added, workspace);
  });

  test("gaps of hundreds of thousands of rows", () => {
    const many = Array(700).fill(text("C".repeat(100)));
    expectOneBuild([], [text("AT"), text("CC"), text("G")], many, workspace);
    expectOneBuild(many, [shapes["four letters"](20_000, seeded(1)), text("C"), text("D")], [], workspace);
  });
});

test("records that share a root search a long run of it once, and not for hours", () => {
  const old = [text(`${"N".repeat(300_000)}A`), text(`${"ACG".repeat(100_000)}T`)];
  const records = Array.from({ length: 10_000 }, (_, i) =>
    text(["N", "ACG", "CGA", "GAC"][i % 4].repeat(1 + (i % 3))),
  );
  expectOneBuild(records.slice(0, 10), old, records, languages.WebAssembly);
});

test("a column that is nearly all four letters is counted exactly", () => {
  const random = seeded(3);
  const genome = shapes["four letters"](300_000, random).map((letter) =>
    random(50) === 0 ? random(256) & 0xf3 : letter,
  );
  expectOneBuild([], [genome], [genome.subarray(0, 999), Uint8Array.of(12, 255)], languages.WebAssembly);
  expectOneBuild([], [genome.map((letter) => letter & 7)], [Uint8Array.of(1, 0, 2)], languages.WebAssembly);
});

test("a duplicate, whose range never empties, is walked by many chains", () => {
  const genome = shapes["four letters"](200_000, seeded(2));
  let lonelySteps = 0;
  const { stepChains } = languages.JavaScript.kernels;
  const watched = Object.assign(Object.create(languages.JavaScript), {
    derive: () => watched,
    kernels: {
      ...languages.JavaScript.kernels,
      stepChains(table, ends, chains, count, steps, isCounting) {
        if (count <= 2) lonelySteps += steps;
        stepChains(table, ends, chains, count, steps, isCounting);
      },
    },
  });
  expectOneBuild([], [genome], [genome], watched);
  expect(lonelySteps).toBeGreaterThan(0);
  expect(lonelySteps).toBeLessThan(genome.length / 10);
});
