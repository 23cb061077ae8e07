import { describe, expect, test } from "vitest";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt, inverseBwt } from "../../../lib/core/transforms/bwt.ts";
import { seeded, shapes } from "../../support/random.ts";
import { checkBijective, checkOrdinary } from "./checks.ts";
import { strategies } from "./strategies.ts";

const all = Object.entries(strategies);

describe.each(Object.entries(shapes))("%s", { timeout: 60_000 }, (_, make) => {
  test("agrees with the definition under every strategy", () => {
    for (let seed = 0; seed < 6; seed++) {
      const random = seeded(seed);
      const text = make(20 + random(seed < 5 ? 200 : 900), random);
      checkBijective(text, all);
      checkOrdinary(text, all);
    }
  });

  test("comes back from the inverse, at a size where the default thresholds apply", () => {
    const text = make(300_000, seeded(1));
    const copy = text.slice();
    const last = bbwt(text, strategies.default);
    expect(Buffer.compare(inverseBbwt(last, strategies.default), copy)).toBe(0);
    expect(Buffer.compare(bbwt(inverseBbwt(text, strategies.default), strategies.default), copy)).toBe(0);
    expect(Buffer.compare(inverseBwt(bwt(text, strategies.default), strategies.default), copy)).toBe(0);
    for (const name of [
      "recursion only",
      "groups split in place",
      "dictionary, in WebAssembly",
      "repetitive",
    ]) {
      expect(Buffer.compare(bbwt(text, strategies[name]), last), name).toBe(0);
    }
  });

  test.each([
    [Uint16Array, (byte) => byte * 257],
    [Uint32Array, (byte) => byte * 0x01010101],
  ])("agrees with the definition in wide symbols %#", (type, widen) => {
    const text = type.from(make(300, seeded(2)), widen);
    checkBijective(text, all.slice(0, 5));
    checkOrdinary(text, all.slice(0, 5));
  });
});
