import { sizedInput } from "./cache.js";
import { denseShapes } from "./dense.js";
import { xorshift } from "./random.js";

const [A, B] = Buffer.from("ab");

function fill(size, byteAt) {
  const bytes = new Uint8Array(size);
  for (let index = 0; index < size; index++) bytes[index] = byteAt(index);
  return bytes;
}

export function fibonacci(size) {
  let [shorter, longer] = [Buffer.from("a"), Buffer.from("ab")];
  while (longer.length < size) [shorter, longer] = [longer, Buffer.concat([longer, shorter])];
  return longer;
}

function thueMorse(size) {
  const bytes = new Uint8Array(size).fill(A);
  for (let index = 1; index < size; index++) bytes[index] = bytes[index >>> 1] ^ (index & 1 ? A ^ B : 0);
  return bytes;
}

/** Four slopes up and down. Each is one LMS substring, and they differ only near their ends. */
function longPhrases(size) {
  const length = Math.ceil(size / 4);
  const slope = (at) => 10 + Math.floor((480 * Math.min(at, length - at)) / length);
  return fill(size, (index) =>
    index % length === length - 1 ? Math.floor(index / length) : slope(index % length),
  );
}

/** Distinct Lyndon words of five bytes in descending order: a zero, then a number with no zero digit. */
function manyFactors(size) {
  const next = xorshift();
  const bytes = new Uint8Array(size + 5);
  for (let start = 0, number = 255 ** 4 - 1; start < size; start += 5, number -= 1 + (next() % 200)) {
    for (let digit = 4, rest = number; digit > 0; digit--, rest = Math.floor(rest / 255)) {
      bytes[start + digit] = 1 + (rest % 255);
    }
  }
  return bytes;
}

/** The most phrases that a text can have, mostly distinct, and too often repeated for refining. */
function zigzag(size) {
  const next = xorshift();
  const bytes = fill(size, (index) => (next() >>> 25) | ((index & 1) << 7));
  const half = 2 * Math.floor(size / 4);
  for (let index = half + 2000; index < size; index++) bytes[index] = bytes[index - 2000];
  return bytes;
}

const SHAPES = {
  "one-letter": (size) => Buffer.alloc(size, "a"),
  abab: (size) => Buffer.alloc(size, "ab"),
  descending: (size) => fill(size, (index) => 255 - Math.floor((256 * index) / size)),
  sawtooth: (size) => fill(size, (index) => 255 - (index % 256)),
  fibonacci,
  "thue-morse": thueMorse,
  "one-phrase": (size) => Buffer.alloc(size, "a").fill("b", size - 1),
  "long-phrases": longPhrases,
  "many-factors": manyFactors,
  zigzag,
};

export const shapeNames = Object.keys(SHAPES);

/** A text of a shape that is hard for suffix sorters. */
export const shapeInput = (name, size) => sizedInput(name, size, SHAPES[name] ?? denseShapes[name]);
