import { expect, test } from "vitest";
import { lcpArray, lyndonArray, runLengths } from "../../../lib/core/index.ts";
import { naiveFactors, naiveSuffixArray } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";

function naiveLcp(text) {
  return naiveSuffixArray(text).map((at, row, suffixes) => {
    let common = 0;
    while (row > 0 && at + common < text.length && text[at + common] === text[suffixes[row - 1] + common])
      common++;
    return common;
  });
}

/** The longest Lyndon word that starts a string is its first factor. */
const naiveLyndon = (text) => Array.from(text, (_, at) => naiveFactors(text.subarray(at))[0].length);

function expectDefinitions(text) {
  const before = text.join();
  expect(lcpArray(text).join(), before).toBe(naiveLcp(text).join());
  expect(lyndonArray(text).join(), before).toBe(naiveLyndon(text).join());

  const { symbols, lengths } = runLengths(text);
  expect(symbols.constructor).toBe(text.constructor);
  expect([...symbols].flatMap((symbol, run) => Array(lengths[run]).fill(symbol)).join()).toBe(before);
  expect(symbols.every((symbol, run) => lengths[run] > 0 && symbol !== symbols[run - 1])).toBe(true);
  expect(text.join()).toBe(before);
}

test("banana", () => {
  const text = new TextEncoder().encode("banana");
  expect(lcpArray(text)).toEqual(Uint32Array.of(0, 1, 3, 0, 0, 2));
  expect(lyndonArray(text)).toEqual(Uint32Array.of(1, 2, 1, 2, 1, 1));
  expect(runLengths(new TextEncoder().encode("annbaa"))).toEqual({
    symbols: new TextEncoder().encode("anba"),
    lengths: Uint32Array.of(1, 2, 1, 2),
  });
});

test("every short string meets the definitions", () => {
  for (const text of [...allStrings([0, 255], 8), ...allStrings([0, 1, 2], 5)]) expectDefinitions(text);
});

test.each([Uint8Array, Uint16Array, Uint32Array])(
  "the hard shapes meet them, up to the largest symbol (%#)",
  (type) => {
    const scale = (2 ** (8 * type.BYTES_PER_ELEMENT) - 1) / 255;
    for (const shape of Object.values(shapes)) {
      expectDefinitions(type.from(shape(120, seeded(5)), (symbol) => symbol * scale));
    }
  },
);

test("texts on which a naive method would take hours", () => {
  const n = 1_000_000;
  const text = new Uint8Array(n).fill(1);
  expect(lcpArray(text).every((common, row) => common === row)).toBe(true);
  text[n - 1] = 2;
  expect(lyndonArray(text).every((length, at) => length === n - at)).toBe(true);
});

test.each([lcpArray, lyndonArray, runLengths])("a string is refused (%#)", (call) => {
  expect(() => call("banana")).toThrow(TypeError);
});
