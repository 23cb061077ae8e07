import { BbwtError, compress, decompress } from "../../../lib/core/index.ts";
import { seeded, shapes } from "../../support/random.ts";

export const noise = (length, seed = 0) => shapes["all byte values"](length, seeded(seed));

/** Made-up words, of which a few are common, as in a language. */
export function prose(length, seed = 0) {
  const random = seeded(seed);
  const letter = () => "etaoinshrdlucmfwypvbgk"[random(1 + random(22))];
  const words = Array.from({ length: 3000 }, () => Array.from({ length: 2 + random(7) }, letter).join(""));
  let text = "";
  while (text.length < length)
    text += words[random(1 + random(1 + random(3000)))] + (random(9) ? " " : ".\n");
  return Buffer.from(text.slice(0, length));
}

/** Four blocks: modelled without repeats, modelled with them, repeats alone, and a short stored one. */
export function everyKindOfBlock(blockSize, seed = 0) {
  const edited = Buffer.alloc(blockSize, prose(blockSize >> 2, seed + 1));
  for (const at of [0.6, 0.8]) edited[Math.floor(at * blockSize)] = 0x2a;
  return Buffer.concat([
    prose(blockSize, seed),
    edited,
    Buffer.alloc(blockSize, noise(400, seed)),
    noise(100, seed + 1),
  ]);
}

export const isSame = (first, second) => Buffer.compare(first, second) === 0;

/** The compressed bytes, once they have been seen to come back. */
export function roundTrip(bytes, options) {
  const packed = compress(bytes, options);
  if (!isSame(decompress(packed), bytes)) throw new Error(`${bytes.length} bytes came back as other bytes`);
  return packed;
}

/** `{ bytes }`, or the `{ code, message }` of a BbwtError. Any other error is thrown. */
export function outcome(packed, options) {
  try {
    return { bytes: decompress(packed, options) };
  } catch (error) {
    if (!(error instanceof BbwtError)) throw error;
    return { code: error.code, message: error.message };
  }
}
