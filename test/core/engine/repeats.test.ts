import { expect, test } from "vitest";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { ebwt } from "../../../lib/core/transforms/ebwt.ts";
import { seeded } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

/** Fresh stretches, runs, and copies of any length from anywhere before, which may overlap themselves. */
function patchwork(length, random) {
  const letters = [2, 3, 5, 30, 256][random(5)];
  const text = new Uint8Array(length);
  for (let at = 0; at < length; ) {
    const kind = at === 0 ? 0 : random(6);
    const distance = kind === 1 ? 1 : 1 + random(at);
    const end = Math.min(length, at + 1 + random(kind > 1 ? 3000 : [3, 300][random(2)]));
    for (; at < end; at++) text[at] = kind === 0 ? random(letters) : text[at - distance];
  }
  return text;
}

// Too long for the naive sort, so the checks are the inverse, and the sorter without a dictionary.
test.each(["dictionary", "repetitive", "repetitive, in WebAssembly"])(
  "repeats are copied rightly: %s",
  (name) => {
    const workspace = strategies[name];
    for (let seed = 0; seed < 100; seed++) {
      const random = seeded(seed);
      const text = patchwork(2000 + random(20_000), random);
      expect(
        Buffer.compare(inverseBbwt(bbwt(text, workspace), strategies.default), text),
        `seed ${seed}`,
      ).toBe(0);

      const cuts = Array.from({ length: random(30) }, () => random(text.length));
      const collection = { bytes: text, ends: Uint32Array.of(...cuts, text.length).sort() };
      const [actual, expected] = [workspace, strategies["recursion only"]].map((workspace) =>
        ebwt(collection, workspace),
      );
      expect([Buffer.compare(actual.bytes, expected.bytes), actual.rows], `seed ${seed}`).toEqual([
        0,
        expected.rows,
      ]);
    }
  },
);
