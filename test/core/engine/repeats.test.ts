import { expect, test } from "vitest";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { ebwt } from "../../../lib/core/transforms/ebwt.ts";
import { patchwork, seeded } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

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
