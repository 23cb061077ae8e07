import { afterEach, expect, test, vi } from "vitest";
import { HardLimit, OverBudget } from "../../../lib/core/runtime/budget.ts";
import { Instance } from "../../../lib/core/runtime/instance.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { sortNames } from "../../../lib/core/sais/recurse/name-level.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { checkPaddedLength } from "../../../lib/core/transforms/padding.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

afterEach(() => vi.restoreAllMocks());

const inWebAssembly = Object.entries(strategies).filter(([name]) => name.endsWith("WebAssembly"));

test.each(inWebAssembly)(
  "a sort in an open heap leaves its result there, and nothing else: %s",
  (_, outer) => {
    const [first, second] = [1, 2].map((seed) => shapes.versions(600, seeded(seed)));
    outer.withHeap(2 ** 22, (workspace) => {
      const floor = workspace.allocate(Uint8Array, 64).byteOffset + 64;
      const results = [bbwt(first, workspace), bbwt(second, workspace)];
      expect(results.map((last) => [workspace.isInHeap(last), [...last]])).toEqual(
        [first, second].map((text) => [true, naiveBbwt(text).bytes]),
      );
      workspace.release(...results);
      expect(workspace.allocate(Uint8Array, 2 ** 21).byteOffset).toBe(floor);
    });
  },
);

test("a sort that starts in the middle of another disturbs neither", () => {
  const workspace = strategies["dictionary, in WebAssembly"];
  const [outer, inner] = [1, 2].map((seed) => shapes["four letters"](500, seeded(seed)));
  const results = [];
  const last = bbwt(outer, workspace.with({ report: () => results.push([...bbwt(inner, workspace)]) }));
  expect([...last]).toEqual(naiveBbwt(outer).bytes);
  expect(results.length).toBeGreaterThan(3);
  expect(new Set(results.map(String))).toEqual(new Set([String(naiveBbwt(inner).bytes)]));
});

test("a budget binds its own workspace alone", () => {
  const free = new Workspace();
  const limited = free.with({ budget: new HardLimit(100, []) });
  limited.release(limited.allocate(Uint8Array, 100));
  expect(free.allocate(Uint8Array, 1000)).toHaveLength(1000);
  expect(limited.allocate(Uint8Array, 100)).toHaveLength(100);
  expect(() => limited.allocate(Uint8Array, 1)).toThrow(OverBudget);
});

test("borrowed names are as they were, wherever a sort is stopped", () => {
  const names = Uint32Array.of(0, 1, 2, 1, 2, 0, 1, 2, 2, 1);
  const cycles = { symbols: names.slice(), starts: Int32Array.of(1 | (1 << 10), 0) };
  let stops = 0;
  for (let isDone = false; !isDone; stops++) {
    let reports = 0;
    const report = () => expect(reports++).toBeLessThan(stops);
    try {
      sortNames(cycles, 3, new Uint32Array(10), new Workspace({ report }));
      isDone = true;
    } catch {}
    expect(cycles.symbols).toEqual(names);
  }
  expect(stops).toBeGreaterThan(3);
});

test("a synchronous loop over growing texts starts few instances, together under twice the last", () => {
  const { mock } = vi.spyOn(Instance, "start");
  const workspace = new Workspace();
  for (let n = 1e6; n < 1.1e7; n += 1e5) workspace.withHeap(2 ** 24 + 8 * n, () => {});
  const sizes = mock.calls.map(([bytes]) => bytes);
  expect(sizes).toEqual([2 ** 25, 2 ** 26, 2 ** 27]);
});

test("a text that is too long only with its padding is told its own size", () => {
  const refusal = {
    code: "too-large",
    message: expect.stringMatching(/has 3000000000 bytes.* zeros has 1999999999\./),
  };
  expect(() => checkPaddedLength(3e9, 5e9, 2e9)).toThrow(expect.objectContaining(refusal));
});
