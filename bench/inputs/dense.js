// Texts with a phrase at every other byte, which leave the sorter the least memory for its tables.
import { xorshift } from "./random.js";

/** Low and high bytes in turn, from `letters` of each. It starts with its least bytes, so it is one factor. */
function alternating(size, lettersAt) {
  const next = xorshift();
  const bytes = new Uint8Array(size);
  for (let index = 4; index < size; index++)
    bytes[index] = 1 + (next() % lettersAt(index)) + (index & 1) * 128;
  return bytes;
}

function repeatFrom(bytes, from, to, period) {
  for (let index = from + period; index < to; index++) bytes[index] = bytes[index - period];
  return bytes;
}

/** The names of its phrases alternate too, and most of it is one short period. */
function repetitive(size) {
  const next = xorshift();
  const bytes = new Uint8Array(size);
  const fresh = 2 * Math.floor(size / 15);
  for (let index = 4; index < fresh + 64; index++) {
    bytes[index] = index & 1 ? 170 + (next() % 24) : 1 + 85 * ((index >> 1) & 1) + (next() % 8);
  }
  return repeatFrom(bytes, fresh, size, 64);
}

export const denseShapes = {
  /** It counts as repetitive, but the dictionary of its second level would be huge. */
  "many-repeats": repetitive,
  /** Too varied for a dictionary, and then nearly all phrases start alike: the sort's buffers are largest. */
  "one-group": (size) => alternating(size, (index) => (index < size / 8 ? 127 : 1)),
  /** Refining works backwards, and is given up only at the start: nearly every phrase has a name of its own. */
  "many-names": (size) =>
    repeatFrom(
      alternating(size, () => 127),
      0,
      size / 32,
      200,
    ),
};
