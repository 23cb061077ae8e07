import { setBit } from "../../arrays/bits.kernel.ts";
import { type Ints, imul, type int, type Words } from "../../runtime/portable.ts";

/** How many names a hash covers: each is shifted out after this many steps. */
const STRETCH = 16;
/** One distinct stretch in this many is sampled. */
export const SAMPLE_BITS = 6;

/** Sets a bit among 2^`seenBits` for the sampled stretches that end in `from..to`. Equal stretches set the same one. */
export function sampleStretches(names: Words, from: int, to: int, seen: Ints, seenBits: int): void {
  let hash = 0;
  for (let i = from < STRETCH ? 0 : from - STRETCH; i < to; i++) {
    hash = ((hash << (32 / STRETCH)) + imul(names[i] + 1, 0x9e3779b1)) | 0;
    if (hash >>> (32 - SAMPLE_BITS) === 1 && i >= from)
      setBit(seen, imul(hash, 0x85ebca6b) >>> (32 - seenBits));
  }
}
