import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { asFraction } from "../../../lib/contract/report.ts";
import { compress, decompress } from "../../../lib/core/compression/whole.ts";
import { Arena } from "../../../lib/core/runtime/arena.ts";
import { Instance } from "../../../lib/core/runtime/instance.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { ebwt } from "../../../lib/core/transforms/ebwt.ts";
import { circularSuffixArray } from "../../../lib/core/transforms/suffix-arrays.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

const list = readFileSync(new URL("../../../lib/core/runtime/kernels.ts", import.meta.url), "utf8");
const sorterKernels = [...list.matchAll(/export \{([^}]*)\} from "..\/sais\//g)].flatMap(([, names]) =>
  names.match(/\w+/g),
);

/** The kernels that ran as WebAssembly, and those that could not, during `work`. A spy would keep every call. */
function watchInstance(work) {
  const [ran, fellBack] = [new Set(), new Set()];
  const { call } = Instance.prototype;
  Instance.prototype.call = function (name, args) {
    const outcome = call.call(this, name, args);
    (outcome ? ran : fellBack).add(name);
    return outcome;
  };
  try {
    work();
  } finally {
    Instance.prototype.call = call;
  }
  return { ran, fellBack };
}

test("the strategies reach every kernel of the sorter, and none falls back while there is room", () => {
  const { ran, fellBack } = watchInstance(() => {
    for (const [name, workspace] of Object.entries(strategies)) {
      if (!name.endsWith("WebAssembly")) continue;
      for (const make of Object.values(shapes)) {
        const text = make(name.startsWith("ranges") ? 500 : 3000, seeded(1));
        bbwt(text, workspace);
        circularSuffixArray(Uint16Array.from(text), workspace);
        ebwt({ bytes: text, ends: Uint32Array.of(200, text.length) }, workspace);
      }
    }
  });
  expect(sorterKernels).toContain("drainL");
  // These need a longer text or several workers, and ranges.test.ts runs them.
  expect(sorterKernels.filter((name) => !ran.has(name))).toEqual([
    "sampleLongWindows",
    "sampleShortWindows",
    "renumber",
  ]);
  expect([...fellBack]).toEqual([]);
});

test.each([
  ["four letters", ["internSubstrings", "scanNames"], ["induceRunsL", "drainL", "scanBytes"]],
  ["fibonacci", ["induceRunsL", "expandRuns"], ["drainL", "sortBuckets"]],
  ["all byte values", ["scanBytes"], ["internSubstrings", "drainL"]],
])("the default thresholds pick the strategy that suits %s", (shape, used, unused) => {
  const { ran } = watchInstance(() => bbwt(shapes[shape](1_000_000, seeded(1)), strategies.default));
  expect([...used, ...unused].filter((name) => ran.has(name))).toEqual(used);
});

test.each(["four letters", "all byte values", "versions"])(
  "a memory too small for %s is shared with JavaScript",
  (shape) => {
    const text = shapes[shape](200_000, seeded(1));
    const workspace = new Workspace({
      tuning: { ...strategies.default.tuning, maxHeapBytes: 2 ** 19 },
    });
    const expected = bbwt(text, strategies.dictionary);
    const { ran, fellBack } = watchInstance(() => {
      expect(Buffer.compare(bbwt(text.slice(), workspace, { consume: true }), expected)).toBe(0);
    });
    expect([ran.size > 0, fellBack.size > 0]).toEqual([true, true]);
  },
);

test("the compressor's model gives the same code in both languages", () => {
  const text = shapes["four letters"](70_000, seeded(1));
  const [slow, fast] = ["dictionary", "dictionary, in WebAssembly"].map((name) => strategies[name]);
  const packed = compress(text, {}, slow);
  const { ran } = watchInstance(() => {
    expect(Buffer.compare(compress(text, {}, fast), packed)).toBe(0);
    expect(Buffer.compare(decompress(packed, {}, fast), text)).toBe(0);
  });
  expect(ran).toContain("codeSymbols");
  expect(Buffer.compare(decompress(packed, {}, slow), text)).toBe(0);
});

test("a sort that is stopped midway leaves nothing behind for the next", () => {
  const text = shapes.versions(2000, seeded(1));
  const workspace = strategies["dictionary, in WebAssembly"];
  const report = asFraction((fraction) => expect(fraction).toBeLessThan(0.5));
  expect(() => bbwt(text, workspace.with({ report }))).toThrow();
  expect([...bbwt(text, workspace)]).toEqual(naiveBbwt(text).bytes);
});

describe("an arena", () => {
  test("allocates the lowest gap that fits, zeroed", () => {
    const arena = new Arena(new ArrayBuffer(1024), 64);
    const [first, second] = [arena.allocate(Uint8Array, 200).fill(7), arena.allocate(Uint32Array, 10)];
    arena.release(first);
    expect([first.byteOffset, second.byteOffset, arena.allocate(Uint8Array, 300).byteOffset]).toEqual([
      64, 320, 384,
    ]);
    const again = arena.allocate(Uint8Array, 256);
    expect([again.byteOffset, Math.max(...again)]).toEqual([64, 0]);
    expect(arena.allocate(Uint8Array, 321)).toBeUndefined();
  });

  test("allocates no array whose size would overflow a kernel's integers", () => {
    const arena = new Arena(new WebAssembly.Memory({ initial: 40_000 }).buffer, 0);
    expect(arena.allocate(Uint32Array, 2 ** 29)).toBeUndefined();
    expect(arena.allocate(Uint32Array, 2 ** 28)).toHaveLength(2 ** 28);
  });

  test("frees a block neither for a view of it nor for an array that it has freed before", () => {
    const arena = new Arena(new ArrayBuffer(64), 0);
    const old = arena.allocate(Uint8Array, 64);
    arena.release(old);
    arena.release(arena.allocate(Uint8Array, 64).subarray(0));
    arena.release(old);
    expect(arena.allocate(Uint8Array, 1)).toBeUndefined();
  });
});
