import { afterEach, expect, test, vi } from "vitest";
import { release } from "../../../lib/memory/allocate.ts";

afterEach(() => vi.unstubAllGlobals());

test("a buffer that is too large for the DOM is freed without being shown to it", () => {
  const chunk = vi.fn();
  vi.stubGlobal("EncodedVideoChunk", chunk);
  const buffer = { byteLength: 3 * 2 ** 30, transfer: vi.fn() };
  release({ buffer });
  expect(buffer.transfer).toHaveBeenCalledWith(0);
  expect(chunk).not.toHaveBeenCalled();
});

test("a buffer that cannot be detached does not keep the next from being freed", () => {
  const [stuck, next] = [() => null.detach(), vi.fn()].map((transfer) => ({
    buffer: { byteLength: 2 ** 20, transfer },
  }));
  release(stuck, next);
  expect(next.buffer.transfer).toHaveBeenCalledWith(0);
});
