import { expect, test } from "vitest";
import { asFraction } from "../../../lib/contract/report.ts";
import { ebwtInBlocks } from "../../../lib/core/external/ebwt/ebwt.ts";
import { Comparison } from "../../../lib/core/external/merge/compare.ts";
import { sortBlock } from "../../../lib/core/external/sort/sort-block.ts";
import { Reader } from "../../../lib/core/external/text/reader.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { runSortTask } from "../../../lib/core/sais/ranges/tasks.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { memoryFile, sourceOf } from "../../../lib/memory/files.ts";
import { planBlocks } from "../../../lib/plans/blocks.ts";
import { plansOf, textOf } from "../../../lib/plans/planner.ts";
import { bbwtWays } from "../../../lib/plans/transforms.ts";
import { seeded, shapes } from "../../support/random.ts";
import { strategies } from "../engine/strategies.ts";
import { inBlocks, languages, tinyPlan } from "./plans.ts";

const MIB = 2 ** 20;
const sourceFor = (bytes) => sourceOf(memoryFile(bytes));
const onePiece = (text) => bbwt(text, new Workspace());

/** A workspace that notes the end of its highest array in a heap, and its largest array outside. */
function watched() {
  const seen = { top: 0, outside: 0, fractions: [] };
  const charge = ({ byteOffset, byteLength }) => {
    if (byteOffset === 0) seen.outside = Math.max(seen.outside, byteLength);
    else seen.top = Math.max(seen.top, byteOffset + byteLength);
  };
  const report = asFraction((fraction) => seen.fractions.push(fraction));
  return { seen, workspace: new Workspace({ budget: { tableBytes: Infinity, charge }, report }) };
}

test("a million factors keep to the least plan, with steady progress", async () => {
  const length = 4_000_000;
  const text = Uint8Array.from({ length }, (_, i) => {
    const word = (length - i - 1) >> 2;
    return [word >> 14, 128 + ((word >> 7) & 127), 128 + (word & 127), 255][i % 4];
  });
  const plan = planBlocks(length, 16 * MIB);
  const { seen, workspace } = watched();
  expect(Buffer.compare(await inBlocks(text, plan, workspace), onePiece(text))).toBe(0);
  expect(seen.top).toBeLessThan(plan.memoryBytes);
  expect(seen.outside).toBe(0);
  const steps = seen.fractions.slice(1).map((fraction, i) => fraction - seen.fractions[i]);
  expect(steps.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(-1e-9);
  expect(steps.reduce((a, b) => Math.max(a, b))).toBeLessThan(0.15);
  expect(seen.fractions.at(-1)).toBe(1);
});

test.each([
  ["four letters", 1],
  ["all byte values", 2],
])("a long factor of %s keeps to the least plan", async (shape, seed) => {
  const text = shapes[shape](2_500_000, seeded(seed));
  text.fill(0, 0, 9);
  const plan = planBlocks(text.length, 16 * MIB);
  const { seen, workspace } = watched();
  const column = await inBlocks(text, plan, workspace);
  expect(Buffer.compare(column, onePiece(text))).toBe(0);
  expect(seen.top).toBeLessThanOrEqual(plan.memoryBytes);
  expect(seen.outside).toBe(0);
  expect(seen.fractions.every((fraction, i) => !(fraction < seen.fractions[i - 1] - 1e-9))).toBe(true);
});

test("short records of all byte values keep to the least plan", async () => {
  const letters = shapes["all byte values"](2_500_000, seeded(1));
  const ends = Uint32Array.from({ length: letters.length / 20 }, (_, i) => 20 * (i + 1));
  const plan = planBlocks(letters.length, 16 * MIB);
  const { seen, workspace } = watched();
  await ebwtInBlocks(sourceFor(letters), ends, memoryFile(new Uint8Array(letters.length)), plan, workspace);
  expect(seen.top).toBeLessThan(plan.memoryBytes);
  expect(seen.outside).toBe(0);
});

const nestedRuns = (length) =>
  Uint8Array.from({ length }, (_, i) => (i % 9000 === 8999 ? 3 : i % 100 === 99 ? 2 : 1));

test.each([
  ["one letter", shapes["one letter"]],
  ["abab", shapes.abab],
  ["fibonacci", shapes.fibonacci],
  ["thue-morse", shapes["thue-morse"]],
  ["nested runs", nestedRuns],
])("comparing %s with one rotation reads each byte a few times", async (_, shape) => {
  const length = 200_000;
  const text = shape(length);
  text[0] = 0;
  const { JavaScript: workspace } = languages;
  const reader = new Reader(sourceFor(text), tinyPlan(1, { spanSize: 5000, pageSize: 4096 }), workspace);
  let compared = 0;
  const compare = reader.pages.compare.bind(reader.pages);
  reader.pages.compare = async (...range) => {
    const match = await compare(...range);
    compared += match.length;
    return match;
  };
  const comparison = await Comparison.with(reader, { start: 0, end: length }, 1, workspace);
  for await (const span of reader.backwards(2, length)) await comparison.mark(span);
  expect(compared).toBeLessThan(2 * length * Math.log2(length));
});

test("a block is sorted the same past 4 GiB", async () => {
  const text = shapes.versions(5000, seeded(2));
  text[0] = 0;
  const sortAt = async (base) => {
    const source = { size: base + text.length, read: (into, at) => sourceFor(text).read(into, at - base) };
    const factor = { start: base, end: source.size };
    const block = { start: { at: base + 1000, factor }, end: { at: base + 3000, factor } };
    const { WebAssembly: workspace } = languages;
    const copy = text.slice();
    const result = {
      size: source.size,
      read: (into, at) => memoryFile(copy).read(into, at - base),
      write: (bytes, at) => copy.set(bytes, at - base),
    };
    const reader = new Reader(source, tinyPlan(2000), workspace);
    return [await sortBlock(block, reader, result, [], workspace), copy];
  };
  expect(await sortAt(5 * 2 ** 30)).toEqual(await sortAt(0));
});

test("helpers sort a range of each block", async () => {
  const text = shapes["four letters"](20_000, seeded(3));
  const [, workspace] = Object.entries(strategies).find(([name]) => name.startsWith("ranges"));
  let sorted = 0;
  const kept = {};
  const helper = async (name, task) => {
    if (name === "write") sorted++;
    return runSortTask(name, structuredClone(task), workspace, kept);
  };
  const plan = tinyPlan(4000, { blocksPerGroup: 3, spanSize: 1000, pageSize: 100 });
  expect(await inBlocks(text, plan, workspace, { helpers: [helper] })).toEqual(onePiece(text));
  expect(sorted).toBeGreaterThanOrEqual(5);
});

test("helpers are planned only in memory that one heap cannot use, and within the limit", () => {
  const workersOf = (mebibytes, workers) => {
    const limits = { memoryBytes: mebibytes * MIB, isMemoryGiven: true, workers, areWorkersGiven: true };
    const [plan] = plansOf(bbwtWays({ ...textOf(2560 * MIB), destination: "store", limits }), limits);
    expect(plan.memoryBytes).toBeLessThanOrEqual(limits.memoryBytes);
    expect(plan.heapBytes).toBe(plan.method.plan.memoryBytes);
    return plan.method.workers;
  };
  expect([workersOf(4096, 8), workersOf(8192, 3), workersOf(4096, 1), workersOf(2048, 8)]).toEqual([
    2, 3, 1, 1,
  ]);
});
