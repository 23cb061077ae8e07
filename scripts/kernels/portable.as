// What lib/core/kernels/portable.ts is in WebAssembly. An array is its address.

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
  @inline getInt32(at: i32, littleEndian: bool = false): i32 {
    const word = load<i32>(changetype<usize>(this) + at);
    return littleEndian ? word : rotl(word & 0xff00ff00, 8) | rotr(word & 0x00ff00ff, 8);
  }
}

@inline export function scratch(length: i32): Ints { return changetype<Ints>(heap.alloc(length << 2)); }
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
