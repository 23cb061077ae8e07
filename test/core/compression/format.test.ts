import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { crc32 } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { compress, decompress } from "../../../lib/core/index.ts";
import { seeded, shapes } from "../../support/random.ts";
import { MODELLED, methodsOf, putTogether, REPEATS, STORED, takeApart } from "./container.ts";
import { plainDecompress } from "./plain-decoder.ts";
import { everyKindOfBlock, isSame, prose } from "./samples.ts";

// Every later release has to read this file. Never make it again: add another for a new version.
const fixture = readFileSync(new URL("../../fixtures/compressed-v1.bin", import.meta.url));
const FIXTURE_CONTENT_SHA256 = "84f898e365bcf1bf2fbe4279f88483671f11e4cd5e0d619f0ec885f496416338";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

afterEach(() => vi.restoreAllMocks());

test("the version 1 fixture holds every kind of block, and is read", () => {
  expect(methodsOf(fixture)).toEqual([MODELLED, MODELLED, REPEATS, STORED]);
  expect(sha256(decompress(fixture))).toBe(FIXTURE_CONTENT_SHA256);
  expect(sha256(plainDecompress(fixture))).toBe(FIXTURE_CONTENT_SHA256);
});

test("the container is laid out as the manual says", () => {
  const bytes = everyKindOfBlock(1024);
  const packed = compress(bytes, { blockSize: 1024 });
  const fields = takeApart(packed);
  expect(isSame(putTogether(fields), packed)).toBe(true);
  for (const [at, { index, length, blockCrc }] of fields.frames.entries()) {
    const block = bytes.subarray(1024 * at, 1024 * (at + 1));
    expect([index, length, blockCrc]).toEqual([at, block.length, crc32(block)]);
  }
});

test.each([
  ["prose, past the first stride of the model", () => prose(70_000)],
  ...Object.entries(shapes).map(([name, shape]) => [name, () => shape(3000, seeded(7))]),
])("a decoder written from the manual reads %s", (_, make) => {
  const bytes = make();
  expect(isSame(plainDecompress(compress(bytes)), bytes)).toBe(true);
});

test("the decoder uses no function of Math whose result may differ between engines", async () => {
  const exact = ["abs", "ceil", "clz32", "floor", "imul", "max", "min", "round", "sign", "trunc"];
  // A fresh copy of the library, so that its tables are drawn while the functions are watched.
  vi.resetModules();
  const used = new Set();
  for (const name of Object.getOwnPropertyNames(Math)) {
    const original = Math[name];
    if (typeof original !== "function" || exact.includes(name)) continue;
    vi.spyOn(Math, name).mockImplementation((...args) => {
      if (new Error().stack.includes("/lib/")) used.add(name);
      return original(...args);
    });
  }
  const fresh = await import("../../../lib/core/index.ts");
  expect(sha256(fresh.decompress(fixture))).toBe(FIXTURE_CONTENT_SHA256);
  expect([...used]).toEqual([]);
});
