import { afterEach, describe, expect, test, vi } from "vitest";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { ebwt } from "../../../lib/core/transforms/ebwt.ts";
import { circularSuffixArray } from "../../../lib/core/transforms/suffix-arrays.ts";
import { Arena } from "../../../lib/core/wasm/arena.ts";
import { kernels } from "../../../lib/core/wasm/dispatch.ts";
import { Machine } from "../../../lib/core/wasm/machine.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** The kernels that ran as WebAssembly, and those that could not, during `work`. */
function watchMachine(work, machine = Machine) {
  const { mock } = vi.spyOn(machine.prototype, "call");
  work();
  const namesWhere = (ran) =>
    new Set(mock.calls.filter((_, i) => Boolean(mock.results[i].value) === ran).map(([name]) => name));
  return { ran: namesWhere(true), fellBack: namesWhere(false) };
}

/** The sorter as a new page has it, with nothing compiled or kept. */
async function freshSorter() {
  vi.resetModules();
  return {
    ...(await import("../../../lib/core/transforms/bbwt.ts")),
    ...(await import("../../../lib/core/wasm/machine.ts")),
  };
}

test("the strategies reach every kernel, and none falls back while there is room", () => {
  const { ran, fellBack } = watchMachine(() => {
    for (const [name, tuning] of Object.entries(strategies)) {
      if (!name.endsWith("WebAssembly")) continue;
      for (const make of Object.values(shapes)) {
        const text = make(3000, seeded(1));
        bbwt(text, { tuning });
        circularSuffixArray(Uint16Array.from(text), { tuning });
        ebwt({ bytes: text, ends: Uint32Array.of(1000, 3000) }, { tuning });
      }
    }
  });
  expect([...ran].sort()).toEqual(Object.keys(kernels).sort());
  expect([...fellBack]).toEqual([]);
});

test.each([
  ["four letters", ["internPhrases", "drainL"], ["induceRunsL", "tallyBytesAt"]],
  ["fibonacci", ["induceRunsL", "expandRuns"], ["drainL"]],
  ["all byte values", ["tallyBytesAt", "sweep"], ["induceRunsL", "induceNamesL"]],
])("the default thresholds pick the strategy that suits %s", (shape, used, unused) => {
  const { ran } = watchMachine(() => bbwt(shapes[shape](1_000_000, seeded(1))));
  expect([...used, ...unused].filter((name) => ran.has(name))).toEqual(used);
});

test.each(["four letters", "all byte values", "versions"])(
  "a memory too small for %s is shared with JavaScript",
  async (shape) => {
    const text = shapes[shape](200_000, seeded(1));
    const fresh = await freshSorter();
    const tuning = { ...strategies.default, wasmRoom: 600_000 };
    const expected = bbwt(text, { tuning: strategies.dictionary });
    const { ran, fellBack } = watchMachine(() => {
      expect(Buffer.compare(fresh.bbwt(text.slice(), { tuning, consume: true }), expected)).toBe(0);
    }, fresh.Machine);
    expect([ran.size > 0, fellBack.size > 0]).toEqual([true, true]);
  },
);

test.each(["Module", "Memory"])("JavaScript takes over when WebAssembly.%s is refused", async (part) => {
  const refuse = vi.fn(function refuse() {
    throw new RangeError("refused");
  });
  vi.stubGlobal("WebAssembly", Object.create(WebAssembly, { [part]: { value: refuse } }));
  const text = shapes.versions(500, seeded(1));
  const last = (await freshSorter()).bbwt(text, { tuning: strategies["dictionary, in WebAssembly"] });
  expect([...last]).toEqual(naiveBbwt(text).bytes);
  expect(refuse).toHaveBeenCalled();
});

test("a sort that is stopped midway leaves nothing behind for the next", () => {
  const text = shapes.versions(2000, seeded(1));
  const tuning = strategies["dictionary, in WebAssembly"];
  const report = (fraction) => expect(fraction).toBeLessThan(0.5);
  expect(() => bbwt(text, { tuning, report })).toThrow();
  expect([...bbwt(text, { tuning })]).toEqual(naiveBbwt(text).bytes);
});

test("a transient result is not overwritten by the next sort", () => {
  const text = shapes["two letters"](500, seeded(1));
  const tuning = strategies["refining, in WebAssembly"];
  const last = bbwt(text, { tuning, transient: true });
  bbwt(shapes.versions(5000, seeded(2)), { tuning });
  expect([...last]).toEqual(naiveBbwt(text).bytes);
});

describe("an arena", () => {
  test("lends the lowest gap that fits, zeroed", () => {
    const arena = new Arena(new ArrayBuffer(1024), 64);
    const [first, second] = [arena.lend(Uint8Array, 200).fill(7), arena.lend(Uint32Array, 10)];
    arena.takeBack(first);
    expect([first.byteOffset, second.byteOffset, arena.lend(Uint8Array, 300).byteOffset]).toEqual([
      64, 320, 384,
    ]);
    const again = arena.lend(Uint8Array, 256);
    expect([again.byteOffset, Math.max(...again)]).toEqual([64, 0]);
    expect(arena.lend(Uint8Array, 321)).toBeUndefined();
  });

  test("lends no array whose size would overflow a kernel's integers", () => {
    const arena = new Arena(new WebAssembly.Memory({ initial: 40_000 }).buffer, 0);
    expect(arena.lend(Uint32Array, 2 ** 29)).toBeUndefined();
    expect(arena.lend(Uint32Array, 2 ** 28)).toHaveLength(2 ** 28);
  });

  test("frees a block neither for a view of it nor for an array that it has taken back before", () => {
    const arena = new Arena(new ArrayBuffer(64), 0);
    const old = arena.lend(Uint8Array, 64);
    arena.takeBack(old);
    arena.takeBack(arena.lend(Uint8Array, 64).subarray(0));
    arena.takeBack(old);
    expect(arena.lend(Uint8Array, 1)).toBeUndefined();
  });
});
