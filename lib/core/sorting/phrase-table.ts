import { allocate, grown, release } from "../../contract/memory.ts";
import { viewOf } from "../symbols.ts";

/** A slot: two words of key, the phrase's number plus one (0 if empty), and for a long phrase its offset. */
const SLOT_WORDS = 4;
const PACKED_BYTES = 8;
/** Ones in the bytes past a packed phrase of each length: a pair of words for each. */
const PADS = /* @__PURE__ */ Int32Array.of(
  -1,
  -1,
  -1 << 8,
  -1,
  -1 << 16,
  -1,
  -1 << 24,
  -1,
  0,
  -1,
  0,
  -1 << 8,
  0,
  -1 << 16,
  0,
  -1 << 24,
  0,
  0,
);
/** Set in a slot's third word if its key is a hash and a length, not the phrase itself. */
const LONG = 1 << 31;
/** Offsets into the dictionary stay in 31 bits. */
const MAX_BYTES = 2 ** 30;

/**
 * Numbers the distinct phrases of a level, and lays them out as its *dictionary*: for each a guard,
 * its symbols and its closing symbol. It sees phrases as bytes, whatever the width of a symbol.
 *
 * No input can make it slow: `intern` gives up, with -1, once collisions have used up their budget.
 */
export class PhraseTable {
  bytes: Uint8Array = new Uint8Array(1024);
  byteLength = 0;
  /** The byte offset of each phrase's first symbol. */
  begins: Uint32Array = new Uint32Array(256);
  count = 0;
  /** The dictionary may not outgrow this. */
  byteLimit = 0;
  private view: DataView = viewOf(this.bytes);
  private slots: Int32Array = new Int32Array(256 * SLOT_WORDS);
  private shift = 24;
  private readonly guard: Uint8Array;
  private budget: number;

  constructor(guard: ArrayBufferView, budget: number) {
    this.guard = new Uint8Array(guard.buffer);
    this.budget = budget;
  }

  /** The number of the phrase of `size` bytes at `at`, or -1. `text` must have eight bytes from there. */
  intern(text: DataView, at: number, size: number): number {
    if (size > PACKED_BYTES) return this.internLong(text, at, size);
    // Padding is unambiguous: what extends a phrase never goes on with the greatest byte.
    const low = text.getInt32(at, true) | PADS[size * 2];
    const high = text.getInt32(at + 4, true) | PADS[size * 2 + 1];
    const { slots } = this;
    for (let slot = this.home(low, high); ; slot = (slot + SLOT_WORDS) & (slots.length - 1)) {
      const entry = slots[slot + 2];
      if (slots[slot] === low && slots[slot + 1] === high && entry > 0) return entry - 1;
      if (entry === 0) return this.add(slot, low, high, text, at, size);
      if (--this.budget < 0) return -1;
    }
  }

  /** Frees all but the dictionary and its `begins`. */
  finish(): void {
    release(this.slots);
  }

  private internLong(text: DataView, at: number, size: number): number {
    if (size > MAX_BYTES) return -1;
    const hash = hashBytes(text, at, size);
    const { slots } = this;
    for (let slot = this.home(hash, size); ; slot = (slot + SLOT_WORDS) & (slots.length - 1)) {
      const entry = slots[slot + 2];
      if (slots[slot] === hash && slots[slot + 1] === size && entry < 0) {
        if (sameBytes(text, at, this.view, slots[slot + 3], size)) return (entry & ~LONG) - 1;
        this.budget -= size >>> 2;
      }
      if (entry === 0) return this.add(slot, hash, size, text, at, size);
      if (--this.budget < 0) return -1;
    }
  }

  private home(low: number, high: number): number {
    return ((Math.imul(low, 0x9e3779b1) + Math.imul(high ^ (low >>> 15), 0x85ebca6b)) >>> this.shift) << 2;
  }

  private add(slot: number, low: number, high: number, text: DataView, at: number, size: number): number {
    const { guard, slots } = this;
    const begin = this.byteLength + guard.length;
    const end = begin + size;
    if (end > Math.min(this.byteLimit, MAX_BYTES)) return -1;
    if (end > this.bytes.length) {
      this.bytes = grown(Uint8Array, this.bytes, end);
      this.view = viewOf(this.bytes);
    }
    if (this.count + 2 > this.begins.length) this.begins = grown(Uint32Array, this.begins, this.count + 2);
    const { bytes } = this;
    for (let i = 0; i < guard.length; i++) bytes[this.byteLength + i] = guard[i];
    if (size > 64) bytes.set(new Uint8Array(text.buffer, text.byteOffset + at, size), begin);
    else for (let i = 0; i < size; i++) bytes[begin + i] = text.getUint8(at + i);
    this.byteLength = end;
    this.begins[this.count++] = begin;
    slots[slot] = low;
    slots[slot + 1] = high;
    slots[slot + 2] = this.count | (size > PACKED_BYTES ? LONG : 0);
    slots[slot + 3] = begin;
    const isCrowded = this.count * 2 * SLOT_WORDS > slots.length;
    return isCrowded && !this.rehash() ? -1 : this.count - 1;
  }

  private rehash(): boolean {
    const old = this.slots;
    const slots = allocate(Int32Array, old.length * 2);
    this.slots = slots;
    this.shift--;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from + 2] === 0) continue;
      let slot = this.home(old[from], old[from + 1]);
      for (; slots[slot + 2] !== 0; slot = (slot + SLOT_WORDS) & (slots.length - 1)) {
        if (--this.budget < 0) return false;
      }
      for (let word = 0; word < SLOT_WORDS; word++) slots[slot + word] = old[from + word];
    }
    release(old);
    return true;
  }
}

// Both loops end with a word that overlaps the one before it.

function hashBytes(text: DataView, at: number, size: number): number {
  const lastWord = at + size - 4;
  let hash = text.getInt32(lastWord, true);
  for (let i = at; i < lastWord; i += 4)
    hash = (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + text.getInt32(i, true)) | 0;
  return hash;
}

function sameBytes(a: DataView, atA: number, b: DataView, atB: number, size: number): boolean {
  const lastWord = size - 4;
  let differences = a.getInt32(atA + lastWord, true) ^ b.getInt32(atB + lastWord, true);
  for (let i = 0; i < lastWord; i += 4) differences |= a.getInt32(atA + i, true) ^ b.getInt32(atB + i, true);
  return differences === 0;
}
