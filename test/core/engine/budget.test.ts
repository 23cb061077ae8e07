// Finds how far up its memory the sorter has written. The benchmark's `memory` suite measures the same shapes in a browser.
import { afterEach, expect, test, vi } from "vitest";
import { denseShapes } from "../../../bench/inputs/dense.js";
import { DEFAULT_TUNING } from "../../../lib/core/sorting/tuning.ts";
import { bbwt, inverseBbwt } from "../../../lib/core/transforms/bbwt.ts";
import { Arena } from "../../../lib/core/wasm/arena.ts";
import { peakBytesPerSymbol } from "../../../lib/costs/bounds.ts";

const SIZE = 6_000_000;
/** Tables of fixed size, which these thresholds keep small beside the text. */
const FIXED_BYTES = 2 ** 20;
const tuning = { ...DEFAULT_TUNING, bufferFloor: 1 << 14, dictionaryGrace: 1 << 15 };

afterEach(() => vi.restoreAllMocks());

test.each(Object.entries(denseShapes))(
  "%s is sorted within the bound of store.bbwt",
  (_, make) => {
    const text = make(SIZE);
    const lend = vi.spyOn(Arena.prototype, "lend");
    const last = bbwt(text, { tuning });
    const lent = lend.mock.results.map(({ value }) => value);
    expect(lent).not.toContain(undefined);
    const top = 4 * new Int32Array(lent[0].buffer).findLastIndex((word) => word !== 0);
    expect(top).toBeGreaterThan(5 * SIZE);
    expect(top).toBeLessThan(peakBytesPerSymbol["store.bbwt"] * SIZE + FIXED_BYTES);
    expect(Buffer.compare(inverseBbwt(last), text)).toBe(0);
  },
  60_000,
);
