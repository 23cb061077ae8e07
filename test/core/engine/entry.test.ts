import { describe, expect, test } from "vitest";
import * as core from "../../../lib/core/index.ts";
import { naiveBbwt, naiveBwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";

const ofText = [
  "bbwt",
  "inverseBbwt",
  "lyndonFactorization",
  "circularSuffixArray",
  "suffixArray",
  "bwt",
  "stats",
];

describe.each(Object.entries(core).filter(([name]) => ofText.includes(name)))("%s", (_, call) => {
  test.each([["abc"], [[1, 2]], [new Int8Array(2)], [new ArrayBuffer(2)], [undefined]])(
    "refuses %o",
    (wrong) => {
      expect(() => call(wrong)).toThrow(/(text|bytes) must be a Uint8Array/);
      expect(() => call(wrong)).toThrow(TypeError);
    },
  );

  test("reads only its view, and leaves it as it was", () => {
    const whole = shapes["four letters"](1_100_000, seeded(1));
    const before = whole.slice();
    const view = whole.subarray(3, 70_003);
    const asText = (result) =>
      JSON.stringify(result, (_, value) => (ArrayBuffer.isView(value) ? value.join() : value));
    expect(asText(call(view)) === asText(call(view.slice()))).toBe(true);
    expect(Buffer.compare(whole, before)).toBe(0);
  });
});

test("a result owns its whole buffer, and outlives the next call", () => {
  const text = shapes.versions(100_000, seeded(1));
  const results = [core.bbwt(text), core.circularSuffixArray(text), core.ebwt([text]).bytes];
  const copies = results.map((result) => Buffer.from(result.buffer.slice()));
  core.bbwt(shapes["all byte values"](100_000, seeded(2)));
  results.forEach((result, i) => {
    expect(result.buffer.byteLength).toBe(result.byteLength);
    expect(copies[i].equals(Buffer.from(result.buffer))).toBe(true);
  });
});

test.each([Uint16Array, Uint32Array])("wide symbols keep their type and order, at any size %#", (type) => {
  const bytes = shapes["text, then noise"](100_000, seeded(1));
  const widen = (byte) => byte * (type === Uint16Array ? 0x0101 : 0x01010101);
  const text = type.from(bytes, widen);
  const last = core.bbwt(text);
  expect(last).toBeInstanceOf(type);
  expect(last.join() === type.from(core.bbwt(bytes), widen).join()).toBe(true);
  expect(core.inverseBbwt(last).join() === text.join()).toBe(true);
  expect(core.stats(text)).toEqual(core.stats(bytes));
});

test("inverseBwt takes just the pairs that some text gives", () => {
  const texts = [...allStrings([0, 1], 6)];
  const possible = new Map(texts.map((text) => [Object.values(naiveBwt(text)).join("|"), text]));
  for (const bytes of texts) {
    for (let primaryIndex = -1; primaryIndex <= bytes.length + 1; primaryIndex++) {
      const text = possible.get([bytes, primaryIndex].join("|"));
      const invert = () => core.inverseBwt({ bytes, primaryIndex });
      if (text) expect(invert()).toEqual(text);
      else expect(invert).toThrow(expect.objectContaining({ code: "invalid-input" }));
    }
  }
});

describe("bbwtOrder", () => {
  test("counts the naive transforms that lead back to the text", () => {
    for (const text of allStrings([97, 98, 99], 4)) {
      let order = 1;
      for (let last = naiveBbwt(text).bytes; last.join() !== text.join(); last = naiveBbwt(last).bytes)
        order++;
      expect(core.bbwtOrder(text, { limit: order })).toBe(order);
      expect(core.bbwtOrder(text, { limit: order - 1 })).toBeUndefined();
    }
  });

  test("refuses a limit that is no whole number", () => {
    expect(() => core.bbwtOrder(new Uint8Array(1), { limit: 1.5 })).toThrow(/options.limit/);
  });
});

test("inverseEbwt gives a packed list", () => {
  const strings = [Uint8Array.of(2, 1), new Uint8Array(0), Uint8Array.of(3)];
  const list = core.inverseEbwt(core.ebwt(new Set(strings)));
  expect([...list]).toEqual(strings);
  expect([list.length, list.at(-1), list.at(3), list.at(-4)]).toEqual([3, strings[2], undefined, undefined]);
  expect([[...list.bytes], [...list.ends]]).toEqual([
    [2, 1, 3],
    [2, 2, 3],
  ]);
});
