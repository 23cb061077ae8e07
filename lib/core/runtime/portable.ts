/**
 * Files named *.kernel.ts are compiled twice: as JavaScript, and by AssemblyScript to WebAssembly,
 * where scripts/kernels/portable.as takes this file's place. So they keep to what both mean alike:
 *
 * - No closures, destructuring, `new` or imports but of other kernels and this file. Whatever grows is passed in.
 * - A parameter is an `int`, one of the arrays below, or an interface of those.
 * - An array has no `length`, and nothing reads outside it.
 * - In WebAssembly every number is a signed 32-bit integer, and every array has under 2^31 bytes.
 *   In JavaScript positions go up to 2^32, so a position in a text of bytes never meets `| 0` or `>>`.
 */

export type int = number;
export type Bytes = Uint8Array;
export type Words = Uint32Array;
export type Ints = Int32Array;
export type View = DataView;

/** A small array of a module's own, of a constant length. It carries nothing from one call of a kernel to the next. */
export function scratch(length: int): Ints {
  return new Int32Array(length);
}

export function imul(a: int, b: int): int {
  return Math.imul(a, b);
}

export function least(a: int, b: int): int {
  return Math.min(a, b);
}

/** Compares two elements of `Words` over their full range. */
export function exceeds(a: int, b: int): boolean {
  return a > b;
}

export function leadingZeros(word: int): int {
  return Math.clz32(word);
}

/** The index of the lowest set bit of a word that is not 0. */
export function lowestBit(word: int): int {
  return 31 - Math.clz32(word & (~word + 1));
}

export function countOnes(word: int): int {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** For the 16 bytes from `at`, a bit at each that is less than the next, and 16 higher one at each that equals it. */
export function compareWithNext(bytes: Bytes, at: int): int {
  let marks = 0;
  for (let i = 15, next = bytes[at + 16]; i >= 0; i--) {
    const here = bytes[at + i];
    marks = (marks << 1) | ((here - next) >>> 31) | (((here ^ next) - 1) & 0x10000);
    next = here;
  }
  return marks;
}

/** Moves `rival` on while its first four bytes, all before `end`, exceed those at `start`. It may stop sooner. */
export function skipGreater(text: View, start: int, rival: int, end: int): int {
  const last = end - 4;
  if (rival > last) return rival;
  // With the top bit flipped, signed order is the order of the bytes.
  const bar = text.getInt32(start) ^ (1 << 31);
  while (rival <= last && (text.getInt32(rival) ^ (1 << 31)) > bar) rival++;
  return rival;
}

/** For how many bytes, up to `limit`, the text reads the same from `a` and from `b`. */
export function commonBytes(text: View, a: int, b: int, limit: int): int {
  let common = 0;
  while (common + 4 <= limit && text.getInt32(a + common, true) === text.getInt32(b + common, true))
    common += 4;
  while (common < limit && text.getUint8(a + common) === text.getUint8(b + common)) common++;
  return common;
}

/** For the 32 bytes from `at`, a bit at each that equals `symbol`. */
export function equalBits(view: View, at: int, symbol: int): int {
  let bits = 0;
  for (let i = 0; i < 32; i++) bits |= (((view.getUint8(at + i) ^ symbol) - 1) >>> 31) << i;
  return bits;
}

/** For the 32 bytes from `at`, a bit at each that exceeds `symbol`. */
export function aboveBits(view: View, at: int, symbol: int): int {
  let bits = 0;
  for (let i = 0; i < 32; i++) bits |= ((symbol - view.getUint8(at + i)) >>> 31) << i;
  return bits;
}

export const LINE_BYTES = 64;

/**
 * *Planes* are 64 digits of four bits, as four bitmaps of eight bytes, the lowest bits first.
 * This packs the low four bits of the 64 bytes from `from` into those at `to`.
 */
export function toPlanes(source: View, from: int, target: View, to: int): void {
  for (let byte = 0; byte < 8; byte++) {
    const low = source.getInt32(from + 8 * byte, true);
    const high = source.getInt32(from + 8 * byte + 4, true);
    for (let plane = 0; plane < 4; plane++) {
      const bits = ((low >>> plane) & 0x01010101) | (((high >>> plane) & 0x01010101) << 4);
      target.setUint8(to + 8 * plane + byte, Math.imul(bits, 0x01020408) >>> 24);
    }
  }
}

/** Writes 64 bytes from `to`: for each digit of the planes at `from`, its entry among the 16 from `tableAt`. */
export function fromPlanes(source: View, from: int, table: Bytes, tableAt: int, target: View, to: int): void {
  for (let i = 0; i < 64; i += 4) {
    let digits = 0;
    for (let plane = 0; plane < 4; plane++) {
      const bits = (source.getUint8(from + 8 * plane + (i >>> 3)) >>> (i & 4)) & 15;
      digits |= (Math.imul(bits, 0x00204081) & 0x01010101) << plane;
    }
    for (let k = 0; k < 4; k++) target.setUint8(to + i + k, table[tableAt + ((digits >>> (8 * k)) & 15)]);
  }
}

/** How many of the first `count & 63` digits of the planes at `at` equal `digit`. With `isNarrow` 1, the last two planes count as zeros. */
export function countInPlanes(view: View, at: int, digit: int, count: int, isNarrow: int): int {
  const isLong = -((count >>> 5) & 1);
  const partial = ~(-1 << (count & 31));
  let low = partial | isLong;
  let high = partial & isLong;
  for (let plane = 0; plane < 4; plane++) {
    const flip = ((digit >>> plane) & 1) - 1;
    const used = ((plane >>> 1) & isNarrow) - 1;
    low &= (view.getInt32(at + 8 * plane, true) & used) ^ flip;
    high &= (view.getInt32(at + 8 * plane + 4, true) & used) ^ flip;
  }
  return countOnes(low) + countOnes(high);
}

/** How many bytes past the end of its ranges `copyBytes` may read and write. */
export const OVERRUN = 16;

export function copyBytes(source: View, from: int, target: View, to: int, length: int): void {
  for (let i = 0; i < length; i += 4) target.setInt32(to + i, source.getInt32(from + i, true), true);
}

/** Copies `OVERRUN` bytes, with no loop. */
export function copyVector(source: View, from: int, target: View, to: int): void {
  copyBytes(source, from, target, to, OVERRUN);
}

/** For each of the 16 groups of three bytes from `at`, the top bit of its last byte. */
export function topBitsOfTriples(view: View, at: int): int {
  let bits = 0;
  for (let i = 0; i < 16; i++) bits |= (view.getUint8(at + 3 * i + 2) >>> 7) << i;
  return bits;
}

/**
 * How many of the bytes `at..end`, which are at most 4,032, equal `value` in the bits of `mask`.
 * It may read 64 bytes past `end`.
 */
export function countMasked(view: View, at: int, end: int, mask: int, value: int): int {
  const masks = Math.imul(mask, 0x01010101);
  const values = Math.imul(value, 0x01010101);
  let count = 0;
  for (; at + 4 <= end; at += 4) {
    const word = (view.getInt32(at, true) & masks) ^ values;
    // The top bit of each byte that is 0.
    const zeros = ~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) & 0x80808080;
    count += Math.imul(zeros >>> 7, 0x01010101) >>> 24;
  }
  for (; at < end; at++) if ((view.getUint8(at) & mask) === value) count++;
  return count;
}

/** Copies four words. */
export function copyQuad(source: Words | Ints, from: int, target: Words | Ints, to: int): void {
  target[to] = source[from];
  target[to + 1] = source[from + 1];
  target[to + 2] = source[from + 2];
  target[to + 3] = source[from + 3];
}

/** Sets four words to `value`. */
export function fillQuad(target: Words, at: int, value: int): void {
  for (let i = 0; i < 4; i++) target[at + i] = value;
}

/** For the groups of four words in `from..to`, fills `into` with the bits in which some group differs from the first. */
export function quadDifferences(words: Words, from: int, to: int, into: Ints): void {
  for (let lane = 0; lane < 4; lane++) {
    const first = words[from + lane];
    let differences = 0;
    for (let i = from + lane + 4; i < to; i += 4) differences |= words[i] ^ first;
    into[lane] = differences;
  }
}

/** Compares two pairs of words as unsigned numbers of 64 bits, the low word first. */
export function pairExceeds(a: Words, atA: int, b: Words | Ints, atB: int): boolean {
  const high = b[atB + 1] >>> 0;
  return a[atA + 1] > high || (a[atA + 1] === high && a[atA] > b[atB] >>> 0);
}

/** All ones if two pairs of words are equal, and otherwise 0. */
export function pairsEqual(words: Words, a: int, b: int): int {
  return ((words[a] ^ words[b]) | (words[a + 1] ^ words[b + 1])) === 0 ? -1 : 0;
}

/** Copies two words. */
export function copyPair(source: Words, from: int, target: Words | Ints, to: int): void {
  target[to] = source[from];
  target[to + 1] = source[from + 1];
}

/**
 * Rolls a key of 64 bits, the pair of words in `key`, over the first `count` pairs in `codes`, from right to left.
 * The second word of each is shifted into the key from the top, by as many bits as the first has in its lowest six.
 * The first's top 12 bits, plus the key shifted right by its next six, are a bucket. For each bucket in
 * `first..end`, `kept` gets four words: the key, the bucket and the index of the pair. Returns their number.
 */
export function rollKeys(codes: Ints, count: int, key: Words, first: int, end: int, kept: Words): int {
  let low = key[0] | 0;
  let high = key[1] | 0;
  let at = 0;
  for (let i = count - 1; i >= 0; i--) {
    const place = codes[2 * i];
    low = (high << -place) | (low >>> place);
    high = codes[2 * i + 1] | (high >>> place);
    const bucket = (place >>> 20) + (high >>> (place >>> 6));
    kept[at] = low;
    kept[at + 1] = high;
    kept[at + 2] = bucket;
    kept[at + 3] = i;
    at += (((bucket - end) & ~(bucket - first)) >> 31) & 4;
  }
  key[0] = low;
  key[1] = high;
  return at >>> 2;
}
