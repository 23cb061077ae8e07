import { describe, expect, test } from "vitest";
import { CollectionParser } from "../../../lib/core/external/pfp/collection.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { addToRuns } from "../../../lib/core/search/adding/merge.ts";
import { addIndexed } from "../../../lib/core/search/adding/recover.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { seeded, shapes } from "../../support/random.ts";
import { languages, relatedRecords } from "../external/plans.ts";
import { genomes, naiveRuns } from "../pfp/records.ts";
import { extract, indexRecords, join, pack } from "./scan.ts";

/** Old records and new ones, of each kind. */
function* collections(seed, rounds) {
  const random = seeded(seed);
  for (let round = 0; round < rounds; round++) {
    const records =
      round % 2 ? genomes(2 + random(8), random) : relatedRecords(2 + random(10), 1 + random(40), random);
    const all = records.map((record) => Uint8Array.from(record));
    const count = random(all.length + 1);
    yield { all, old: all.slice(0, count), added: all.slice(count), random };
  }
}

const cyclesOf = (records, circular) => records.map((record) => (circular ? [...record] : [...record, 0]));

function merge(index, added) {
  const labels = { names: pack([]), upperCased: false };
  return addToRuns(index, pack(added), labels, { mostRuns: Infinity, spacing: 16 }, new Workspace());
}

describe.each([
  ["linear", false, "runs"],
  ["circular", true, "runs"],
  ["circular, with wide rows", true, "wide"],
] as const)("%s records", (_, circular, kind) => {
  function recovered(old, added, sizes, workspace) {
    const parser = new CollectionParser({ memoryBytes: 2 ** 25, terminated: !circular, ...sizes }, workspace);
    expect(addIndexed(parser, indexRecords(old, circular, false, kind), () => {})).toBe(true);
    const { bytes, ends } = pack(added);
    parser.add(bytes, ends);
    expect([parser.letters, parser.records]).toEqual([
      join([...old, ...added]).length,
      old.length + added.length,
    ]);
    const runs = [];
    parser.writeRuns((...run) => runs.push(run), { spacing: 100 });
    parser.close();
    return JSON.stringify(runs);
  }

  test("an index's records reach a parser as they were", () => {
    for (const { all, old, added, random } of collections(1, 30)) {
      const sizes = { phraseLength: [1, 3, 8, 40][random(4)], topNames: 20, longPhraseBytes: 100 };
      const workspace = Object.values(languages)[random(2)];
      expect(recovered(old, added, sizes, workspace)).toBe(
        JSON.stringify(naiveRuns(cyclesOf(all, circular)).runs),
      );
    }
  });

  test.each([
    ["from its start", []],
    ["after a run", Array(20).fill(78)],
  ])("so does a record that is long and has no trigger %s", (_, head) => {
    const records = [Uint8Array.from([...head, ...shapes.fibonacci(70_000)])];
    const sizes = { phraseLength: 2 ** 20, longPhraseBytes: 1000 };
    expect(recovered(records, [], sizes, languages.WebAssembly)).toBe(
      recovered([], records, sizes, languages.WebAssembly),
    );
  });

  test("a merge gives the runs of a new build, and samples from which all is decoded", async () => {
    for (const { all, old, added } of collections(2, 60)) {
      const merged = SequenceIndex.open(join(await merge(indexRecords(old, circular, false, kind), added)));
      const runsOf = ({ runIndex }) => runIndex.sections().slice(0, 3).map(String);
      expect(runsOf(merged)).toEqual(runsOf(indexRecords(all, circular, false, kind)));
      expect(all.map(({ length }, at) => extract(merged, at, 0, length).join())).toEqual(all.map(String));
    }
  });
});

test("a merge gives up on records whose ranks take too many laps", async () => {
  const old = [shapes["one letter"](300_000).fill(98, -1)];
  expect(await merge(indexRecords(old, true, false, "runs"), [Uint8Array.of(97)])).toBeUndefined();
});
