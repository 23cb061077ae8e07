// Super-maximal matches and matching statistics, against their definitions.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { seeded } from "../../support/random.ts";
import { longestMatches, otherStrand, scanFor, superMaximalMatches } from "./definitions.ts";
import { extract, indexRecords, indexText, pack, utf8 } from "./scan.ts";

const random = seeded(27);
const word = (length: number, letters: string) =>
  Array.from({ length }, () => letters[random(letters.length)]).join("");
const mutated = (text: string, every: number, letters: string) =>
  text.replace(/./g, (letter) => (random(every) === 0 ? word(1, letters) : letter));

/** Strains of one genome, with a duplicate, a power, a repeat in tandem, and very short records. */
function strainsOf(letters: string) {
  const genome = `${word(150, letters)}${word(3, letters).repeat(9)}${word(150, letters)}`;
  const strains = Array.from({ length: 3 }, () => mutated(genome, 40, letters));
  return [
    genome,
    "",
    ...strains,
    genome,
    word(5, letters).repeat(6),
    word(2, letters),
    otherStrand(genome.slice(90, 150)),
  ];
}

/** Mosaics of both strands, some across an origin, with errors; whole records; and awkward reads. */
function readsFor(records: string[], letters: string) {
  const piece = () => {
    const record = records.filter(Boolean)[random(records.filter(Boolean).length)];
    const part = record.repeat(4).substr(random(record.length), 5 + random(120));
    return random(2) ? part : otherStrand(part);
  };
  const mosaics = Array.from({ length: 5 }, () => mutated(piece() + piece() + piece(), 50, `${letters}NR`));
  return [
    ...mosaics,
    "",
    records[0],
    otherStrand(records.at(-3) ?? "").repeat(3),
    "NNN",
    word(60, letters),
    "A",
  ];
}

function check(index: SequenceIndex, records: string[], reads: string[], settings) {
  const { circular } = index;
  const statistics = reads.map((read) => longestMatches(records, circular, read, settings));
  const { queries, starts, lengths, counts, hits } = finish(index.mems(pack(reads.map(utf8)), settings));
  const expected = statistics.flatMap((some, read) =>
    superMaximalMatches(some, settings.minLength).map(([start, end]) => `${read} ${start} ${end}`),
  );
  const about = JSON.stringify([settings, index.tuning]);
  const found = Array.from(queries, (read, at) => `${read} ${starts[at]} ${starts[at] + lengths[at]}`);
  expect(found.join(), about).toBe(expected.join());
  let hit = 0;
  for (const [mem, read] of queries.entries()) {
    const all = scanFor(records, circular, reads[read].substr(starts[mem], lengths[mem]), settings).map(
      ({ sequence, offset, tag }) => `${sequence} ${offset} ${tag}`,
    );
    const given = Array.from({ length: hits.counts[mem] }, () => {
      hit++;
      return `${hits.sequences?.[hit - 1]} ${hits.offsets[hit - 1]} ${hits.tags?.[hit - 1] ?? 0}`;
    });
    const inOrder = all.filter((place) => given.includes(place));
    expect(`${counts[mem]} ${given.length} ${given}`, about).toBe(
      `${all.length} ${Math.min(all.length, settings.maxHits)} ${inOrder}`,
    );
  }
  const read = random(reads.length);
  expect(finish(index.matchingStatistics(utf8(reads[read]), settings)).join()).toBe(statistics[read].join());
}

function checkSettings(index: SequenceIndex, records: string[], letters: string, ignoreCase: boolean) {
  for (const [round, minLength] of [1, 7, 12, 19, 19, 30].entries()) {
    index.tuning = {
      ...index.tuning,
      partLetters: [1000, 16, 5][round % 3],
      batchLetters: [1e6, 300][round % 2],
      // The first rounds have no table, and the last ones have both.
      patience: round < 2 ? Infinity : round < 3 ? 0.5 : 0,
    };
    const settings = {
      minLength,
      maxHits: [Infinity, 3, 0][random(3)],
      bothStrands: round !== 3,
      ignoreCase,
    };
    check(index, records, readsFor(records, letters).slice(minLength === 1 ? 4 : 0), settings);
  }
}

describe.each([false, true])("circular: %s", (circular) => {
  test.each([
    ["two bases", "AT", false],
    ["bases with N and another code", `${"ACGT".repeat(12)}NR`, false],
    ["soft-masked bases, by case", "AACCGGTTacgt", false],
    ["soft-masked bases and U, in any case", "AACCGGTTUacgt", true],
  ])("%s", (_name, letters, ignoreCase) => {
    const records = strainsOf(letters);
    checkSettings(indexRecords(records.map(utf8), circular), records, letters, ignoreCase);
  });

  test("a column of runs", () => {
    const letters = `${"ACGT".repeat(12)}NR`;
    const records = strainsOf(letters);
    checkSettings(
      indexRecords(records.map(utf8), circular, false, circular ? "runs" : "wide"),
      records,
      letters,
      false,
    );
  });

  test("an index saved in version 1", () => {
    const name = `../../fixtures/${circular ? "circular" : "linear"}-index-v1.bin`;
    const index = SequenceIndex.open(new Uint8Array(readFileSync(new URL(name, import.meta.url))));
    const records = Array.from(index.lengths(), (length, record) =>
      String.fromCharCode(...extract(index, record, 0, length)),
    );
    checkSettings(index, records, "ACGT", true);
  });
});

const BOTH = { minLength: 19, maxHits: 20, bothStrands: true, ignoreCase: false };

test("the parts of one long match join, and do not each follow it to its start", () => {
  const genome = word(40_000, "ACGT");
  const index = indexRecords([utf8(genome)], false);
  index.tuning = { ...index.tuning, partLetters: 100 };
  const steps = index.mems(pack([utf8(genome)]), BOTH);
  let [pauses, step] = [0, steps.next()];
  for (; !step.done; step = steps.next()) pauses++;
  expect([...step.value.starts, ...step.value.lengths]).toEqual([0, 40_000]);
  expect(pauses).toBeLessThan(200);
});

test("a run or a tandem repeat that is longer in the read than in any record", () => {
  for (const unit of ["A", "AC", word(7, "ACGT"), word(23, "ACGT")]) {
    const stretch = (length: number) => unit.repeat(length).slice(0, length);
    const records = [`GG${stretch(90)}T`, otherStrand(`C${stretch(140).slice(3)}GT`), word(50, "ACGT")];
    const index = indexRecords(records.map(utf8), false);
    index.tuning = { ...index.tuning, partLetters: unit.length > 2 ? 50 : 1000 };
    check(index, records, [`GG${stretch(230)}G${stretch(170)}T`], {
      ...BOTH,
      minLength: unit === "AC" ? 1 : 19,
    });
  }
  const steps = indexText(utf8("abc".repeat(2000))).matchingStatistics(utf8("abc".repeat(4000)), {
    ...BOTH,
    bothStrands: false,
  });
  let [pauses, step] = [0, steps.next()];
  for (; !step.done; step = steps.next()) pauses++;
  expect(step.value.join()).toBe(step.value.map((_, at) => Math.min(6000 - (at % 3), 12_000 - at)).join());
  // Each pause is 8 rounds, and a probe takes up to 6,000.
  expect(pauses).toBeLessThan(5000);
});

test("a long read of Ns pauses, and has no match", () => {
  const index = indexRecords([utf8("ACGTNNNNNNNNNNNNNNNNNNNNNNNNNNACGT")], false);
  const query = utf8("N".repeat(100_000));
  expect([...index.matchingStatistics(query, BOTH)].length).toBeGreaterThan(10);
  expect(finish(index.mems(pack([query]), BOTH)).counts.length).toBe(0);
});

test("in a protein, N is a letter like any other", () => {
  const index = indexRecords([utf8("MKNNLPEFWQ")], false);
  expect([
    ...finish(index.matchingStatistics(utf8("KNNLW"), { bothStrands: false, ignoreCase: false })),
  ]).toEqual([4, 3, 2, 1, 1]);
});

test("a text's matching statistics cross its factors, and do not wrap round them", () => {
  for (let round = 0; round < 60; round++) {
    const letters = "abc".slice(0, 2 + (round % 2));
    const factors = Array.from({ length: 6 }, () => word(1 + random(6), letters).repeat(1 + random(4)));
    const text = round % 3 ? factors.sort().reverse().join("") : word(random(200), letters);
    const query = mutated(`${text.slice(random(20))}${text}`, 15, `${letters}z`);
    const index = indexText(utf8(text));
    index.tuning = { ...index.tuning, partLetters: round % 4 ? 1000 : 7 };
    const forward = { bothStrands: false, ignoreCase: false };
    expect(finish(index.matchingStatistics(utf8(query), forward)).join(), text).toBe(
      longestMatches([text], false, query, forward).join(),
    );
  }
});
