// Finds how far up its heap the sorter has written. The benchmark's `memory` suite measures the same shapes in a browser.
import { afterEach, expect, test, vi } from "vitest";
import { denseShapes } from "../../../bench/inputs/dense.js";
import { inverseBbwt } from "../../../lib/core/index.ts";
import { Arena } from "../../../lib/core/runtime/arena.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { bwt } from "../../../lib/core/transforms/bwt.ts";

const SIZE = 6_000_000;
/** Tables of fixed size, which these thresholds keep small beside the text. */
const FIXED_BYTES = 2 ** 20;
const tuning = { ...DEFAULT_TUNING, bufferFloor: 1 << 14, dictionaryGrace: 1 << 15 };
const BLANK = Buffer.alloc(4096);

afterEach(() => vi.restoreAllMocks());

/** The result of a sort, and the bytes of its heap that it wrote to. */
function measure(sort, text) {
  const { mock } = vi.spyOn(Arena.prototype, "allocate");
  const result = sort(text, new Workspace({ tuning }));
  const arrays = mock.results.map(({ value }) => value);
  expect(arrays).not.toContain(undefined);
  const heap = Buffer.from(arrays[0].buffer);
  let top = heap.length;
  while (top > 0 && heap.subarray(top - BLANK.length, top).equals(BLANK)) top -= BLANK.length;
  while (top > 0 && heap[top - 1] === 0) top--;
  // The result alone takes this much, so a lower figure would mean that the wrong memory was measured.
  expect(top).toBeGreaterThan(SIZE);
  return { result, top };
}

test.each(Object.entries(denseShapes))("%s is sorted within 7 bytes per byte", (_, make) => {
  const text = make(SIZE);
  const { result, top } = measure(bbwt, text);
  expect(top).toBeLessThan(7 * SIZE + FIXED_BYTES);
  expect(Buffer.compare(inverseBbwt(result), text)).toBe(0);
});

test.each([0.02, 0.3, 0.99])(
  "the padding for a run of zeros that is %d of the text stays within that",
  (share) => {
    const text = denseShapes["many-names"](SIZE).fill(0, 100, share * SIZE);
    expect(measure(bwt, text).top).toBeLessThan(7 * SIZE + FIXED_BYTES);
  },
);
