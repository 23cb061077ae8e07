// Ranges of rows on several workers, and its ways out. The strategies of the other tests run it on one.

import { afterEach, describe, expect, test, vi } from "vitest";
import { BbwtError } from "../../../lib/contract/errors.ts";
import { asFraction } from "../../../lib/contract/report.ts";
import { createBits, setBit } from "../../../lib/core/arrays/bits.ts";
import { HardLimit, OverBudget } from "../../../lib/core/runtime/budget.ts";
import { Instance } from "../../../lib/core/runtime/instance.ts";
import { together } from "../../../lib/core/runtime/resumable.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { joinParses, sortByNames } from "../../../lib/core/sais/ranges/by-names.ts";
import { parseRange } from "../../../lib/core/sais/ranges/parse.ts";
import { groupSuffixes } from "../../../lib/core/sais/ranges/suffixes.ts";
import { runSortTask } from "../../../lib/core/sais/ranges/tasks.ts";
import { lastColumn, resumableColumn } from "../../../lib/core/sais/sorter.ts";
import { bbwt, resumableBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { resumableBwt } from "../../../lib/core/transforms/bwt.ts";
import { resumableEbwt } from "../../../lib/core/transforms/ebwt.ts";
import { naiveBbwt, naiveBwt, naiveEbwt } from "../../support/naive.ts";
import { patchwork, seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

const ways = Object.entries(strategies).filter(([name]) => name.startsWith("ranges"));
const induction = strategies["recursion only, in WebAssembly"];
const tuned = (changes, workspace = strategies.default) =>
  workspace.with({ tuning: { ...workspace.tuning, ...changes } });

afterEach(() => vi.restoreAllMocks());

/** Helpers in this thread. As between workers, the buffers of a task and of its result are moved. */
function helpersOf(count, { tuning }, log = []) {
  const buffersOf = (value) =>
    ArrayBuffer.isView(value)
      ? [value.buffer]
      : Object.values(typeof value === "object" ? value : {}).flatMap(buffersOf);
  const move = (value) => structuredClone(value, { transfer: buffersOf(value) });
  return Array.from({ length: count }, () => {
    const [workspace, kept] = [new Workspace({ tuning }), {}];
    return async (name, task) => {
      const result = move(runSortTask(name, move(task), workspace, kept));
      log.push(result === undefined && !kept.sorted ? `${name} given up` : name);
      return result;
    };
  });
}

/** How often each kernel runs as WebAssembly from now on. */
function watchKernels() {
  const { mock } = vi.spyOn(Instance.prototype, "call");
  return (name) => mock.calls.filter(([called]) => called === name).length;
}

function everyNth(length, step) {
  const bits = createBits(length);
  for (let position = 0; position < length; position += step) setBit(bits, position);
  return bits;
}

function expectSame(actual, expected, what) {
  expect([Buffer.compare(actual.last, expected.last), actual.rows.join()], what).toEqual([
    0,
    expected.rows.join(),
  ]);
}

describe.each(ways)("%s", (_, workspace) => {
  test("meets the definitions on any number of workers", async () => {
    const log = [];
    for (const [index, [shape, make]] of Object.entries(shapes).entries()) {
      const random = seeded(index);
      const text = make(20 + random(200), random);
      const options = { helpers: helpersOf(1 + (index % 5), workspace, log) };
      expect([...(await together(resumableBbwt(text, workspace, options)))], shape).toEqual(
        naiveBbwt(text).bytes,
      );

      const { bytes, primaryIndex } = await together(resumableBwt(text, workspace, options));
      expect({ bytes: [...bytes], primaryIndex }, shape).toEqual(naiveBwt(text));

      const ends = Uint32Array.from({ length: 12 }, (_, i) => (i ? random(text.length) : text.length)).sort();
      const expected = naiveEbwt([...ends].map((end, i) => text.subarray(ends[i - 1] ?? 0, end)));
      const actual = await together(resumableEbwt({ bytes: text, ends }, workspace, options));
      expect([[...actual.bytes], [...actual.rows]], shape).toEqual([expected.bytes, expected.rows]);
    }
    expect(log.length).toBeGreaterThan(100);
    expect(log.filter((entry) => entry.endsWith("given up"))).toEqual([]);
  });

  test("gives the rows that induction does, within long repeats and periods", async () => {
    for (let seed = 0; seed < 8; seed++) {
      const random = seeded(seed);
      const symbols = patchwork(2000 + random(6000), random);
      const requested = () => (seed % 3 ? everyNth(symbols.length, [5, 37][seed % 2]) : undefined);
      const options = { requested: requested(), helpers: helpersOf(seed % 4, workspace) };
      const actual = await together(resumableColumn({ symbols }, workspace, options));
      expectSame(actual, lastColumn({ symbols }, induction, { requested: requested() }), `seed ${seed}`);
    }
  });
});

describe("with the default thresholds", () => {
  const SIZE = 1_000_000;
  const textThenNoise = (length, random) =>
    new Uint8Array(length).map((_, i) => (i < length / 2 ? 16 * random(6) : random(256)));

  test.each([
    ["four letters", ["parse", "parse", "names", "names", "write", "write"]],
    ["text and noise", ["parse given up", "parse given up", "lms", "lms"]],
    ["all byte values", ["bytes", "bytes"]],
    ["fibonacci", []],
  ])("%s takes the tasks that suit it, and progress rises", async (shape, tasks) => {
    const text = (shapes[shape] ?? textThenNoise)(SIZE, seeded(1));
    const [log, fractions] = [[], []];
    const workspace = strategies.default.with({ report: asFraction((fraction) => fractions.push(fraction)) });
    const last = await together(resumableBbwt(text, workspace, { helpers: helpersOf(2, workspace, log) }));
    expect([Buffer.compare(last, bbwt(text, induction)), log]).toEqual([0, tasks]);
    expect(
      fractions.filter((fraction, i) => !(fraction >= (fractions[i - 1] ?? 0) - 1e-9 && fraction <= 1)),
    ).toEqual([]);
  });

  test("more than 65,536 distinct substrings are packed in three bytes, from parses of two and of three", async () => {
    const random = seeded(1);
    const text = Uint8Array.from({ length: 3_000_000 }, (_, i) => random(i < 2_650_000 ? 4 : 40));
    const workspace = strategies["ranges by names, in WebAssembly"];
    const log = [];
    const runs = watchKernels();
    const last = await together(resumableBbwt(text, workspace, { helpers: helpersOf(2, workspace, log) }));
    expect([log.at(-1), runs("drainL")]).toEqual(["write", 0]);
    const widths = Instance.prototype.call.mock.calls.flatMap(([name, args]) =>
      name === "renumber" ? [`${args[1]} to ${args[5]}`] : [],
    );
    expect(new Set(widths)).toEqual(new Set(["2 to 3", "3 to 3"]));
    expect(Buffer.compare(last, bbwt(text, induction))).toBe(0);
  });

  /** Its sample is varied, but it ends in a Fibonacci word, in which a requested rotation agrees far with many others. */
  function budgetBreaker() {
    const text = shapes.fibonacci(SIZE);
    text.set(shapes["four letters"](SIZE * 0.75, seeded(1)));
    return text;
  }

  test.each([0, 1, 3])(
    "ties that exhaust the budget leave the text to induction, with %d helpers",
    async (count) => {
      const symbols = budgetBreaker();
      const requested = () => everyNth(SIZE, 8);
      const expected = lastColumn({ symbols }, induction, { requested: requested() });
      const runs = watchKernels();
      const log = [];
      const options = {
        requested: requested(),
        helpers: helpersOf(count, strategies.default, log),
        consume: true,
      };
      expectSame(await together(resumableColumn({ symbols }, strategies.default, options)), expected);
      expect([runs("sortBuckets") > 0, runs("drainL") > 0]).toEqual([true, true]);
      // The repeats have the last rows.
      expect(log.includes("names given up")).toBe(count > 0);
    },
  );

  test("less memory means more passes, and then induction", () => {
    const text = shapes["all byte values"](SIZE, seeded(1));
    const expected = bbwt(text, induction);
    const [roomy, tight, tooTight] = [7, 5.05, 4].map((perByte) => {
      const runs = watchKernels();
      const workspace = tuned({ maxHeapBytes: perByte * SIZE }, new Workspace());
      expect(Buffer.compare(bbwt(text, workspace), expected)).toBe(0);
      const counts = { scans: runs("scanBytes"), isInduced: runs("drainL") > 0 };
      vi.restoreAllMocks();
      return counts;
    });
    expect(tight.scans).toBeGreaterThan(roomy.scans);
    expect([roomy, tight, tooTight].map(({ isInduced }) => isInduced)).toEqual([false, false, true]);
  });

  test("a helper's items leave room for the table of suffixes, however tight its budget is", () => {
    const random = seeded(1);
    const symbols = Uint8Array.from({ length: 200_000 }, (_, i) => (i > 0 ? 1 + random(7) : 0));
    const joined = (workspace) => {
      const text = { symbols: workspace.copyIn(symbols), starts: createBits(symbols.length, workspace) };
      for (const bound of [0, symbols.length]) setBit(text.starts, bound);
      const { parse, arrays } = parseRange({ ...text, stubsBefore: 0, stubsAfter: 0 }, workspace);
      const named = joinParses([parse], workspace);
      workspace.release(text.symbols, ...arrays);
      return named;
    };
    const roomy = strategies["ranges by names, in WebAssembly"];
    const { table } = groupSuffixes(joined(roomy).names, new Uint32Array(256), true, roomy);
    const spares = [];
    for (let limit = 1_500_000; limit < 4_500_000; limit += 50_000) {
      roomy.withHeap(1 << 24, (heap) => {
        const named = joined(heap);
        const budget = new HardLimit(limit, [heap.allocate(Uint8Array, 1 << 20)]);
        try {
          sortByNames(named, { index: 1, count: 2 }, heap.with({ budget }));
          spares.push(budget.spareBytes);
        } catch (error) {
          expect(error).toBeInstanceOf(OverBudget);
        }
      });
    }
    expect(spares.length).toBeGreaterThan(10);
    expect(Math.min(...spares)).toBeGreaterThanOrEqual(table.firsts.byteLength + table.entries.byteLength);
  });

  test("a helper that is refused memory leaves the text to induction", async () => {
    const helpers = [() => Promise.reject(new BbwtError("out-of-memory", "Refused."))];
    const text = shapes["four letters"](SIZE, seeded(1));
    const last = await together(resumableBbwt(text.slice(), strategies.default, { helpers, consume: true }));
    expect(Buffer.compare(last, bbwt(text, induction))).toBe(0);
  });

  test("a helper forgets the rows of a sort that was given up before they were written", async () => {
    const [helper] = helpersOf(1, strategies.default);
    const refusing = (name, task) =>
      name === "write" ? Promise.reject(new BbwtError("out-of-memory", "Refused.")) : helper(name, task);
    for (const [seed, used] of [refusing, helper].entries()) {
      const text = shapes["four letters"](SIZE * 0.6, seeded(seed));
      const runs = watchKernels();
      const last = await together(resumableBbwt(text, strategies.default, { helpers: [used] }));
      expect(runs("drainL") > 0).toBe(used === refusing);
      expect(Buffer.compare(last, bbwt(text, induction))).toBe(0);
      vi.restoreAllMocks();
    }
  });

  test("a helper that fails, fails the sort", async () => {
    const helpers = [() => Promise.reject(new Error("The worker died."))];
    const text = shapes["four letters"](SIZE, seeded(1));
    await expect(together(resumableBbwt(text, strategies.default, { helpers }))).rejects.toThrow(
      "The worker died.",
    );
  });
});
