import { expect, test } from "vitest";
import { asFraction } from "../../../lib/contract/report.ts";
import { inverseInSweeps } from "../../../lib/core/external/inverse/inverse.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { memoryFile, memoryScratch, sourceOf } from "../../../lib/memory/files.ts";
import { growthOfChunk, planSweeps } from "../../../lib/plans/sweeps.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";

const languages = {
  WebAssembly: new Workspace(),
  JavaScript: new Workspace({ tuning: { ...DEFAULT_TUNING, maxHeapBytes: 0 } }),
};

function tinyPlan(size, random, chunkBits = 5 + random(5)) {
  const chunkRows = 2 ** chunkBits;
  const chunks = Math.ceil(size / chunkRows);
  return {
    memoryBytes: 2 ** 22,
    chunkBits,
    pageSlots: 1 << random(8),
    readChunks: 1 + random(4),
    loadBytes: random(4 * chunkRows),
    cutsPerChunk: 1 + random([2, 8, chunkRows][random(3)]),
    residentBytes: random(4) === 0 ? Number.POSITIVE_INFINITY : 0,
    chunksPerRound: 1 + random(3),
    markedChunks: 1 + random(3),
    logBytes: 300 + random(500),
    windowBytes: 1 + (size >> 3) + random(size),
    bufferBytes: 64 * (1 + random(4)),
    files: {
      tape: 33 * size,
      growth: chunks * growthOfChunk(chunkRows) + chunkRows,
      marks: (chunks * chunkRows) / 8,
    },
  };
}

async function invert(column, plan, workspace, seed) {
  const text = new Uint8Array(column.length);
  const source = sourceOf(memoryFile(Uint8Array.from(column)));
  await inverseInSweeps(source, memoryFile(text), memoryScratch, plan, workspace, seed);
  return text;
}

const firstDifference = (a, b) => a.findIndex((byte, at) => byte !== b[at]);

test("every short string comes back from the definition's BBWT, whichever cycles are cut", async () => {
  const random = seeded(1);
  for (const text of [...allStrings([97, 98], 10), ...allStrings([0, 1, 255], 6)]) {
    const plan = tinyPlan(text.length, random, 5);
    const back = await invert(naiveBbwt(text).bytes, plan, languages.WebAssembly, random(1000));
    expect(back.join()).toBe(text.join());
  }
});

/** Lyndon words of any length up to `longest`, each a few times, in descending order. */
function wordList(length, random, longest) {
  const words = [];
  for (let total = 0; total < length; ) {
    const first = random(8);
    const word = String.fromCharCode(
      first,
      ...Array.from({ length: random(longest) }, () => first + 1 + random(20)),
    );
    for (let copies = 1 + random(3); copies > 0; copies--) total += words[words.push(word) - 1].length;
  }
  return Buffer.from(words.sort().reverse().join(""), "latin1").subarray(0, length);
}

const texts = { ...shapes, "a list of words": (length, random) => wordList(length, random, 30) };

test.each(Object.entries(texts))("%s: as a text and as a column, in both languages", async (name, make) => {
  const random = seeded(name.length);
  for (const workspace of Object.values(languages)) {
    for (let turn = 0; turn < 4; turn++) {
      const bytes = make(1 + random(turn === 0 ? 600 : 6000), random);
      const transform = (text) => (turn === 0 ? naiveBbwt(text).bytes : bbwt(text, workspace));
      const plan = tinyPlan(bytes.length, random);
      expect(firstDifference(await invert(transform(bytes), plan, workspace, turn), bytes)).toBe(-1);
      expect(firstDifference(bytes, transform(await invert(bytes, plan, workspace, turn)))).toBe(-1);
    }
  }
});

test.each([1, 8, 50, 100, 400])("the tape has room for words of up to %i bytes", async (longest) => {
  const text = wordList(2 ** 18, seeded(longest), longest);
  const real = planSweeps(2 ** 26, 2 ** 30);
  const plan = {
    ...tinyPlan(text.length, seeded(1), 10),
    cutsPerChunk: Math.floor(real.cutsPerChunk / 2 ** 6),
    chunksPerRound: Math.ceil(real.chunksPerRound / 2 ** 2),
    bufferBytes: 2 ** 12,
  };
  plan.files.tape = Math.ceil(real.files.tape / 2 ** 8);
  const back = await invert(bbwt(text, languages.WebAssembly), plan, languages.WebAssembly, 1);
  expect(firstDifference(back, text)).toBe(-1);
});

test("a real plan holds all that is allocated, and progress only rises", async () => {
  const size = 2 ** 23 + 12345;
  const plan = planSweeps(size, 2 ** 23 + 2 ** 22);
  const text = Buffer.concat([
    shapes["four letters"](size - 2 ** 20, seeded(1)),
    wordList(2 ** 20, seeded(1), 20),
  ]);
  const fractions = [];
  const buffers = new Set();
  let top = 0;
  const charge = ({ buffer, byteOffset, byteLength }) => {
    buffers.add(buffer);
    top = Math.max(top, byteOffset + byteLength);
  };
  const workspace = new Workspace({
    report: asFraction((fraction) => fractions.push(fraction)),
    budget: { charge },
  });
  expect(firstDifference(await invert(bbwt(text, new Workspace()), plan, workspace, 1), text)).toBe(-1);
  expect(buffers.size).toBe(1);
  expect(top).toBeLessThanOrEqual(plan.memoryBytes);
  expect(fractions.findIndex((fraction, at) => fraction < fractions[at - 1] - 1e-9)).toBe(-1);
  expect(fractions.at(-1)).toBeGreaterThan(0.9);
}, 60_000);

test("sweeps read into the same few views, since Chromium keeps memory for each one that a file sees", async () => {
  const text = shapes["four letters"](2 ** 16, seeded(1));
  const plan = { ...tinyPlan(text.length, seeded(1), 9), cutsPerChunk: 2, loadBytes: 2048, residentBytes: 0 };
  plan.bufferBytes = 2 ** 12;
  const views = [];
  const watched = (file) => ({ ...file, read: (into, at) => file.read(views[views.push(into) - 1], at) });
  const scratch = { create: async (size) => watched(await memoryScratch.create(size)) };
  const back = new Uint8Array(text.length);
  const source = sourceOf(memoryFile(bbwt(text, languages.WebAssembly)));
  await inverseInSweeps(source, watched(memoryFile(back)), scratch, plan, languages.WebAssembly, 1);
  expect(firstDifference(back, text)).toBe(-1);
  expect(new Set(views).size).toBeLessThan(views.length / 10);
});
