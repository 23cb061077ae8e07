// What lib/core/runtime/portable.ts is in WebAssembly. An array is its address.

export type int = i32;

@unmanaged @final
export class Bytes {
  @inline @operator("[]") get(i: i32): i32 { return load<u8>(changetype<usize>(this) + i); }
  @inline @operator("[]=") set(i: i32, value: i32): void { store<u8>(changetype<usize>(this) + i, value); }
  @inline fill(value: i32, from: i32, to: i32): void { memory.fill(changetype<usize>(this) + from, <u8>value, to - from); }
}

@unmanaged @final
export class Words {
  @inline @operator("[]") get(i: i32): i32 { return load<i32>(changetype<usize>(this) + (i << 2)); }
  @inline @operator("[]=") set(i: i32, value: i32): void { store<i32>(changetype<usize>(this) + (i << 2), value); }
}

export type Ints = Words;

@unmanaged @final
export class View {
  @inline getUint8(at: i32): i32 { return load<u8>(changetype<usize>(this) + at); }
  @inline setUint8(at: i32, value: i32): void { store<u8>(changetype<usize>(this) + at, value); }
  // Little-endian only.
  @inline getUint16(at: i32, littleEndian: bool): i32 { return load<u16>(changetype<usize>(this) + at); }
  @inline setUint16(at: i32, value: i32, littleEndian: bool): void { store<u16>(changetype<usize>(this) + at, value); }
  @inline setInt32(at: i32, value: i32, littleEndian: bool): void { store<i32>(changetype<usize>(this) + at, value); }
  @inline getInt32(at: i32, littleEndian: bool = false): i32 {
    const word = load<i32>(changetype<usize>(this) + at);
    return littleEndian ? word : rotl(word & 0xff00ff00, 8) | rotr(word & 0x00ff00ff, 8);
  }
}

// build.js turns each call into an array of this type at a constant address, which takes no register.
export type scratch = Words;

@inline export function imul(a: i32, b: i32): i32 { return a * b; }
@inline export function least(a: i32, b: i32): i32 { return min(a, b); }
@inline export function exceeds(a: i32, b: i32): bool { return <u32>a > <u32>b; }
@inline export function leadingZeros(word: i32): i32 { return clz(word); }
@inline export function lowestBit(word: i32): i32 { return ctz(word); }
@inline export function countOnes(word: i32): i32 { return popcnt(word); }

@inline export function compareWithNext(bytes: Bytes, at: i32): i32 {
  const here = v128.load(changetype<usize>(bytes) + at);
  const next = v128.load(changetype<usize>(bytes) + at, 1);
  return i8x16.bitmask(i8x16.lt_u(here, next)) | (i8x16.bitmask(i8x16.eq(here, next)) << 16);
}

@inline export function skipGreater(text: View, start: i32, rival: i32, end: i32): i32 {
  const bar = changetype<usize>(text) + start;
  for (; rival <= end - 19; rival += 16) {
    const at = changetype<usize>(text) + rival;
    let atMost = i8x16.le_u(v128.load(at, 3), v128.load8_splat(bar, 3));
    atMost = decide(v128.load(at, 2), v128.load8_splat(bar, 2), atMost);
    atMost = decide(v128.load(at, 1), v128.load8_splat(bar, 1), atMost);
    const found = i8x16.bitmask(decide(v128.load(at), v128.load8_splat(bar), atMost));
    if (found != 0) return rival + ctz(found);
  }
  return rival;
}

// In each lane: `a ≤ b`, or `onTie` where they are equal.
@inline function decide(a: v128, b: v128, onTie: v128): v128 {
  return v128.andnot(i8x16.le_u(a, b), v128.andnot(i8x16.eq(a, b), onTie));
}

@inline export function commonBytes(text: View, a: i32, b: i32, limit: i32): i32 {
  const base = changetype<usize>(text);
  let common = 0;
  for (; common + 16 <= limit; common += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(base + a + common), v128.load(base + b + common)));
    if (differing != 0) return common + ctz(differing);
  }
  while (common < limit && text.getUint8(a + common) == text.getUint8(b + common)) common++;
  return common;
}

@inline export function equalBits(view: View, at: i32, symbol: i32): i32 {
  const from = changetype<usize>(view) + at;
  const all = i8x16.splat(<i8>symbol);
  return i8x16.bitmask(i8x16.eq(v128.load(from), all)) | (i8x16.bitmask(i8x16.eq(v128.load(from, 16), all)) << 16);
}

@inline export function aboveBits(view: View, at: i32, symbol: i32): i32 {
  const from = changetype<usize>(view) + at;
  const all = i8x16.splat(<i8>symbol);
  return i8x16.bitmask(i8x16.gt_u(v128.load(from), all)) | (i8x16.bitmask(i8x16.gt_u(v128.load(from, 16), all)) << 16);
}

export const LINE_BYTES: i32 = 64;

@inline export function toPlanes(source: View, from: i32, target: View, to: i32): void {
  for (let i = 0; i < 4; i++) {
    const digits = v128.load(changetype<usize>(source) + from + 16 * i);
    const at = changetype<usize>(target) + to + 2 * i;
    store<u16>(at, i8x16.bitmask(i16x8.shl(digits, 7)));
    store<u16>(at, i8x16.bitmask(i16x8.shl(digits, 6)), 8);
    store<u16>(at, i8x16.bitmask(i16x8.shl(digits, 5)), 16);
    store<u16>(at, i8x16.bitmask(i16x8.shl(digits, 4)), 24);
  }
}

@inline export function fromPlanes(source: View, from: i32, table: Bytes, tableAt: i32, target: View, to: i32): void {
  const entries = v128.load(changetype<usize>(table) + tableAt);
  const bits = i64x2.splat(0x8040201008040201);
  for (let i = 0; i < 4; i++) {
    const at = changetype<usize>(source) + from + 2 * i;
    // A set bit is -1, so this is the digit's negative.
    let sum = spread(at + 24, bits);
    sum = i8x16.add(i8x16.add(sum, sum), spread(at + 16, bits));
    sum = i8x16.add(i8x16.add(sum, sum), spread(at + 8, bits));
    sum = i8x16.add(i8x16.add(sum, sum), spread(at, bits));
    v128.store(changetype<usize>(target) + to + 16 * i, i8x16.swizzle(entries, i8x16.neg(sum)));
  }
}

// A lane for each of the 16 bits at `at`.
@inline function spread(at: usize, bits: v128): v128 {
  const bytes = v128.shuffle<u64>(v128.load8_splat(at), v128.load8_splat(at, 1), 0, 2);
  return i8x16.eq(v128.and(bytes, bits), bits);
}

@inline export function countInPlanes(view: View, at: i32, digit: i32, count: i32, isNarrow: i32): i32 {
  const planes = changetype<usize>(view) + at;
  const bits = <i64>digit;
  const low = (load<i64>(planes) ^ (bits << 63 >> 63)) | (load<i64>(planes, 8) ^ (bits << 62 >> 63));
  const used = <i64>isNarrow - 1;
  const high = ((load<i64>(planes, 16) & used) ^ (bits << 61 >> 63)) | ((load<i64>(planes, 24) & used) ^ (bits << 60 >> 63));
  return 64 - <i32>popcnt(low | high | (<i64>-1 << <i64>count));
}

export const OVERRUN: i32 = 16;

@inline export function copyBytes(source: View, from: i32, target: View, to: i32, length: i32): void {
  let i = 0;
  do {
    v128.store(changetype<usize>(target) + to + i, v128.load(changetype<usize>(source) + from + i));
    i += 16;
  } while (i < length);
}

@inline export function copyVector(source: View, from: i32, target: View, to: i32): void {
  v128.store(changetype<usize>(target) + to, v128.load(changetype<usize>(source) + from));
}

@inline export function topBitsOfTriples(view: View, at: i32): i32 {
  const from = changetype<usize>(view) + at;
  const low = v128.shuffle<u8>(v128.load(from), v128.load(from, 16), 2, 5, 8, 11, 14, 17, 20, 23, 26, 29, 0, 0, 0, 0, 0, 0);
  return i8x16.bitmask(v128.shuffle<u8>(low, v128.load(from, 32), 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 19, 22, 25, 28, 31));
}

@inline export function countMasked(view: View, at: i32, end: i32, mask: i32, value: i32): i32 {
  const masks = i8x16.splat(<i8>mask);
  const values = i8x16.splat(<i8>value);
  let from = changetype<usize>(view) + at;
  let left = end - at;
  let count = 0;
  if (left > 64) {
    let sums = i8x16.splat(0);
    do {
      const low = i8x16.add(matches(from, masks, values), matches(from + 16, masks, values));
      const high = i8x16.add(matches(from + 32, masks, values), matches(from + 48, masks, values));
      sums = i8x16.sub(sums, i8x16.add(low, high));
      from += 64;
      left -= 64;
    } while (left > 64);
    const quarters = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(sums));
    const halves = i64x2.extract_lane(quarters, 0) + i64x2.extract_lane(quarters, 1);
    count = <i32>halves + <i32>(halves >> 32);
  }
  const low = i8x16.bitmask(matches(from, masks, values)) | (i8x16.bitmask(matches(from + 16, masks, values)) << 16);
  const high = i8x16.bitmask(matches(from + 32, masks, values)) | (i8x16.bitmask(matches(from + 48, masks, values)) << 16);
  return count + select(<i32>popcnt((<u64><u32>low | (<u64>high << 32)) << <u64>-left), 0, left);
}

@inline function matches(at: usize, masks: v128, values: v128): v128 {
  return i8x16.eq(v128.and(v128.load(at), masks), values);
}

@inline function address(words: Words, at: i32): usize { return changetype<usize>(words) + (at << 2); }

@inline export function copyQuad(source: Words, from: i32, target: Words, to: i32): void {
  v128.store(address(target, to), v128.load(address(source, from)));
}

@inline export function fillQuad(target: Words, at: i32, value: i32): void {
  v128.store(address(target, at), i32x4.splat(value));
}

@inline export function quadDifferences(words: Words, from: i32, to: i32, into: Words): void {
  const first = v128.load(address(words, from));
  let differences = i32x4.splat(0);
  for (let i = from + 4; i < to; i += 4) differences = v128.or(differences, v128.xor(v128.load(address(words, i)), first));
  v128.store(changetype<usize>(into), differences);
}

@inline export function pairExceeds(a: Words, atA: i32, b: Words, atB: i32): bool {
  return load<u64>(address(a, atA)) > load<u64>(address(b, atB));
}

@inline export function pairsEqual(words: Words, a: i32, b: i32): i32 {
  return -i32(load<u64>(address(words, a)) == load<u64>(address(words, b)));
}

@inline export function copyPair(source: Words, from: i32, target: Words, to: i32): void {
  store<u64>(address(target, to), load<u64>(address(source, from)));
}

export function rollKeys(codes: Words, count: i32, key: Words, first: i32, end: i32, kept: Words): i32 {
  const span = <u32>(end - first);
  let rolled = load<u64>(changetype<usize>(key));
  let slot = changetype<usize>(kept);
  for (let i = count - 1; i >= 0; i--) {
    const entry = load<u64>(changetype<usize>(codes) + (i << 3));
    rolled = (entry >> 32 << 32) | (rolled >> entry);
    const bucket = (<u32>entry >> 20) + <u32>(rolled >> (entry >> 6));
    store<u64>(slot, rolled);
    store<u32>(slot, bucket, 8);
    store<u32>(slot, i, 12);
    slot += usize(bucket - <u32>first < span) << 4;
  }
  store<u64>(changetype<usize>(key), rolled);
  return <i32>(slot - changetype<usize>(kept)) >> 4;
}
