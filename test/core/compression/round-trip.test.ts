import { describe, expect, test } from "vitest";
import { maxCompressedSize } from "../../../lib/contract/compression.ts";
import { RangeEncoder } from "../../../lib/core/compression/range-coder.ts";
import { STRIDE, withRunModel } from "../../../lib/core/compression/run-model.ts";
import { encodeTree } from "../../../lib/core/compression/symbol-tree.ts";
import { compress, decompress } from "../../../lib/core/index.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { seeded, shapes } from "../../support/random.ts";
import { needsShared, readShared, readSharedJson, sharedFolder } from "../../support/shared.ts";
import { MODELLED, methodsOf, REPEATS, STORED, takeApart } from "./container.ts";
import { isSame, noise, prose, roundTrip } from "./samples.ts";

const edgeShapes = ["all byte values", "four letters", "one letter", "abab", "long runs", "versions"];

describe.each(edgeShapes)("%s", (name) => {
  const shape = shapes[name];

  test("every size to 40, and a sixth of those to 300, comes back, within the bound", () => {
    const random = seeded(1);
    for (let size = 0; size <= 300; size++) {
      // The shapes share the larger sizes among them.
      if (size > 40 && edgeShapes[size % edgeShapes.length] !== name) continue;
      expect(roundTrip(shape(size, random)).length).toBeLessThanOrEqual(maxCompressedSize(size));
    }
  });

  test("a multiple of the block size, and one byte either side, comes back in the right blocks", () => {
    const random = seeded(2);
    for (const blockSize of [1024, 1025]) {
      for (const size of [1, 2, 3].flatMap((blocks) => [-1, 0, 1].map((by) => blocks * blockSize + by))) {
        const { frames } = takeApart(roundTrip(shape(size, random), { blockSize }));
        expect(frames.length).toBe(Math.ceil(size / blockSize));
      }
    }
  });
});

test.each([511, 512, 513, 65_535, 65_536, 65_537])("%i symbols, at an edge of the model's steps", (size) => {
  expect(methodsOf(roundTrip(prose(size)))).toEqual([MODELLED]);
});

test("blocks come back on both sides of the point where modelling stops paying", () => {
  const methods = new Set();
  for (let zeros = 0; zeros < 250; zeros += 7) {
    const bytes = noise(1024, zeros);
    for (let at = 0; at < zeros; at++) bytes[4 * at] = 0;
    methods.add(methodsOf(roundTrip(bytes))[0]);
  }
  expect(methods).toEqual(new Set([STORED, MODELLED]));
});

test("random collages of noise, runs and copies come back", () => {
  const random = seeded(4);
  const methods = new Set();
  for (let round = 0; round < 40; round++) {
    const bytes = new Uint8Array(1 + random(9000));
    const letters = [4, 26, 256][random(3)];
    for (let at = 0; at < bytes.length; ) {
      const distance = [0, 1, 1 + random(at), 1 + random(at)][random(4)];
      for (const end = Math.min(bytes.length, at + 1 + random(1 << random(13))); at < end; at++) {
        bytes[at] = distance > 0 && distance <= at ? bytes[at - distance] : random(letters);
      }
    }
    for (const method of methodsOf(roundTrip(bytes, { blockSize: 1024 + random(8000) }))) methods.add(method);
  }
  expect(methods).toEqual(new Set([STORED, REPEATS, MODELLED]));
});

describe("sizes", () => {
  test("an empty input is a header and an end mark", () => {
    expect(roundTrip(new Uint8Array(0)).length).toBe(26);
  });

  test.each([0, 255])("a run of the byte %i, past the default block size, takes a few bytes", (byte) => {
    const packed = roundTrip(new Uint8Array(2 ** 24 + 1).fill(byte));
    expect(takeApart(packed).frames.map(({ length }) => length)).toEqual([2 ** 24, 1]);
    expect(packed.length).toBeLessThan(120);
  });

  test("noise is stored, and grows by less than 0.1%", () => {
    const packed = roundTrip(noise(300_000), { blockSize: 2 ** 17 });
    expect(methodsOf(packed)).toEqual([STORED, STORED, STORED]);
    expect(packed.length).toBe(maxCompressedSize(300_000, 2 ** 17));
    expect(packed.length).toBeLessThan(1.001 * 300_000);
  });

  test("a second copy of noise, or of prose with a few edits, costs little", () => {
    const random = noise(100_000);
    expect(roundTrip(Buffer.concat([random, random])).length).toBeLessThan(100_100);
    const text = prose(100_000);
    const edited = text.map((byte, at) => (at % 5000 === 4999 ? 0x2a : byte));
    expect(roundTrip(Buffer.concat([text, edited])).length).toBeLessThan(compress(text).length + 200);
  });

  test("data that is only a little skewed is not taken for noise", () => {
    const random = seeded(5);
    const bytes = Uint8Array.from({ length: 70_000 }, () => random(200));
    expect(roundTrip(bytes).length).toBeLessThan(0.98 * bytes.length);
  });

  test("a long stretch of easy decisions stays cheap: no weight of the model overflows", () => {
    // A transformed block in which two symbols take turns, and the others never come again.
    const symbols = Uint8Array.from({ length: 700_000 }, (_, at) => (at < 8 ? at : at & 1));
    const coder = new RangeEncoder(new Uint8Array(0));
    withRunModel(
      coder,
      encodeTree(coder, symbols.subarray(0, 8)),
      symbols.length,
      new Workspace(),
      (code) => {
        for (let from = 0; from < symbols.length; from += STRIDE) code(symbols.subarray(from, from + STRIDE));
      },
    );
    expect(coder.length).toBeLessThan(500);
  });

  test.skipIf(!sharedFolder)(
    `the corpus's small files come back, smaller than from bzip3${needsShared}`,
    () => {
      const files = Object.keys(readSharedJson("data/corpus/expected.json"))
        .map((name) => readShared(`data/corpus/${name}`))
        .filter(({ length }) => length <= 100_000);
      expect(files).toHaveLength(20);
      // bzip3 1.2.2, file by file. The benchmark takes the whole corpus.
      expect(files.reduce((sum, bytes) => sum + roundTrip(bytes).length, 0)).toBeLessThan(241_766);
    },
  );
});

describe("arguments", () => {
  test("a view's offset and length count, and inputs stay as they are", () => {
    // Large enough for the library to free its own buffers.
    const whole = Buffer.concat([noise(3), noise(2 ** 20), prose(5000), noise(4)]);
    const before = Buffer.from(whole);
    const packed = compress(whole.subarray(3, -4), { blockSize: 2 ** 20 });
    expect(isSame(whole, before)).toBe(true);
    const wrapped = Buffer.concat([noise(5), packed, noise(6)]);
    expect(isSame(decompress(wrapped.subarray(5, -6)), whole.subarray(3, -4))).toBe(true);
    expect(isSame(wrapped.subarray(5, -6), packed)).toBe(true);
  });

  test("each result fills a buffer of its own", () => {
    for (const bytes of [noise(0), noise(500), prose(500), prose(5000)]) {
      const packed = compress(bytes, { blockSize: 1024 });
      for (const result of [packed, decompress(packed)]) expect(result.buffer.byteLength).toBe(result.length);
    }
  });

  test("the largest block size costs a small input nothing", () => {
    expect(takeApart(roundTrip(prose(500), { blockSize: 2 ** 29 })).blockSize).toBe(2 ** 29);
  });

  test.each([
    [() => compress("text"), TypeError, "bytes"],
    [() => compress(new Uint16Array(2)), TypeError, "bytes"],
    [() => decompress(new ArrayBuffer(30)), TypeError, "bytes"],
    [() => compress(noise(1), 1024), TypeError, "options"],
    [() => compress(noise(1), { blockSize: "1024" }), TypeError, "blockSize"],
    [() => compress(noise(1), { blockSize: 1023 }), RangeError, "blockSize"],
    [() => compress(noise(1), { blockSize: 2 ** 29 + 1 }), RangeError, "blockSize"],
    [() => compress(noise(1), { blockSize: 1024.5 }), RangeError, "blockSize"],
    [() => decompress(noise(1), { maxOutputSize: -1 }), RangeError, "maxOutputSize"],
    [() => decompress(noise(1), { maxOutputSize: Number.NaN }), RangeError, "maxOutputSize"],
  ])("%s is refused by name", (call, type, name) => {
    expect(call).toThrow(type);
    expect(call).toThrow(name);
  });
});
