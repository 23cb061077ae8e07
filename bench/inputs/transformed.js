import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { bytesOf, cachedInput } from "./cache.js";

/** The BBWT of an input, as a file. It is made once, and checked by a round trip and by its known hash. */
export async function bbwtOf(input) {
  const { bbwt, inverseBbwt } = await import("../../dist/core.js");
  return cachedInput(`${input.name}-bbwt`, input.size, () => {
    const text = bytesOf(input);
    const bytes = bbwt(text);
    assert(text.equals(inverseBbwt(bytes)), `The round trip of ${input.name} gave other bytes`);
    if (input.bbwtSha256) {
      assert.equal(
        createHash("sha256").update(bytes).digest("hex"),
        input.bbwtSha256,
        `BBWT of ${input.name}`,
      );
    }
    return bytes;
  });
}
