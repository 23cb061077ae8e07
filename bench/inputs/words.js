import { bytesOf, sizedInput } from "./cache.js";
import { xorshift } from "./random.js";
import { standardInput } from "./standard.js";

const SPACE = 32;
const SHORTEST_PIECE = 20;
const CHUNK_BYTES = 1 << 22;

/** Endless pieces of english in random order, each from a space to just before a space, in chunks. */
function* pieces() {
  const english = bytesOf(standardInput("english"));
  const next = xorshift();
  const chunk = new Uint8Array(CHUNK_BYTES);
  for (let used = 0; ; ) {
    const start = english.indexOf(SPACE, next() % (english.length - 1000));
    const end = english.indexOf(SPACE, start + SHORTEST_PIECE);
    if (used + end - start > CHUNK_BYTES) {
      yield chunk.subarray(0, used);
      used = 0;
    }
    for (let at = start; at < end; at++) chunk[used++] = english[at];
  }
}

/** Text of any size that is harder than a Markov chain's, and nearer to the real thing. */
export const wordsInput = (size) => sizedInput("words", size, pieces);
