import { afterEach, expect, test, vi } from "vitest";
import { naiveBbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";

afterEach(() => vi.unstubAllGlobals());

test.each(["Module", "Memory"])("JavaScript takes over when WebAssembly.%s is refused", async (part) => {
  const refuse = vi.fn(function refuse() {
    throw new RangeError("refused");
  });
  vi.stubGlobal("WebAssembly", Object.create(WebAssembly, { [part]: { value: refuse } }));
  // The sorter as a new page has it, with nothing compiled or kept.
  vi.resetModules();
  const { bbwt } = await import("../../../lib/core/transforms/bbwt.ts");
  const { strategies } = await import("./strategies.ts");
  const text = shapes.versions(500, seeded(1));
  expect([...bbwt(text, strategies["dictionary, in WebAssembly"])]).toEqual(naiveBbwt(text).bytes);
  expect(refuse).toHaveBeenCalled();
});
