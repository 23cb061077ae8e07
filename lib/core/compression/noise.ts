// Tells noise, such as compressed or encrypted data, from data that is worth transforming,
// at a small part of the cost of trying. In doubt it says "not noise": that costs time, never size.

import { allocate, release } from "../../memory/allocate.ts";

/** Below this the statistics are too thin, and trying is cheap. */
const MIN_LENGTH = 1 << 16;
/** One in 2^this of the four-byte words is looked up. */
const SAMPLE_BITS = 5;

export function isNoise(bytes: Uint8Array): boolean {
  return bytes.length >= MIN_LENGTH && hasEvenPairs(bytes) && hasFewRepeatedWords(bytes);
}

/** Whether knowing the byte before would save under about 0.4%, which is less than the model spends on noise. */
function hasEvenPairs(bytes: Uint8Array): boolean {
  const counts = new Uint32Array(65536);
  for (let at = 0, pair = 0; at < bytes.length; at++) {
    pair = ((pair << 8) | bytes[at]) & 0xffff;
    counts[pair]++;
  }
  const expected = bytes.length / 65536;
  let squares = 0;
  for (let pair = 0; pair < 65536; pair++) squares += (counts[pair] - expected) * (counts[pair] - expected);
  // Pearson's statistic is about 65,536 for noise, and 2 ln 2 more for every bit that could be saved.
  return squares / expected - 65536 < 0.044 * bytes.length;
}

/** Whether four-byte words come again hardly more often than by chance. Longer contexts show here. */
function hasFewRepeatedWords(bytes: Uint8Array): boolean {
  const slotBits = 32 - Math.clz32(bytes.length >> SAMPLE_BITS);
  const seen = allocate(Int32Array, 1 << slotBits);
  let sampled = 0;
  let repeated = 0;
  for (let at = 0, word = 0; at < bytes.length; at++) {
    word = (word << 8) | bytes[at];
    const hash = Math.imul(word, 0x9e3779b1);
    if (hash >>> (32 - SAMPLE_BITS) !== 0) continue;
    const slot = hash >>> (32 - SAMPLE_BITS - slotBits);
    if (seen[slot] === word) repeated++;
    seen[slot] = word;
    sampled++;
  }
  release(seen);
  return repeated <= sampled * (bytes.length / 2 ** 33 + 0.004);
}
