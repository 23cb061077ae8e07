import { allocate, grown, release } from "../../memory/allocate.ts";
import { type PhraseTable, SLACK, SLOT_WORDS } from "../kernels/phrase-table.ts";
import { inChunks, viewOf } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";

const FIRST_SLOT_BITS = 8;
/** Offsets into the dictionary stay in 31 bits. */
const MAX_BYTES = 2 ** 30;
/** A phrase counts as this many bytes at least, which bounds the memory of the slots. */
const MIN_PHRASE_BYTES = 16;

/** Owns the memory of a table of phrases, which is never more than half full. */
export class GrowingTable implements PhraseTable {
  slotBits = FIRST_SLOT_BITS;
  slots: Int32Array = allocate(Int32Array, SLOT_WORDS << FIRST_SLOT_BITS);
  dictionary: Uint8Array = allocate(Uint8Array, 1024);
  bytes: DataView = viewOf(this.dictionary);
  byteLength = 0;
  byteRoom = 0;
  /** Has room for one entry after the last phrase's. */
  begins: Uint32Array = allocate(Uint32Array, 1 << FIRST_SLOT_BITS);
  count = 0;
  countRoom = 1 << (FIRST_SLOT_BITS - 1);
  wanted = 0;
  budget: number;

  constructor(budget: number) {
    this.budget = budget;
  }

  /** Makes room for the phrase that found none, unless the dictionary would outgrow `byteLimit`. */
  makeRoom(byteLimit: number): boolean {
    const limit = Math.floor(Math.min(byteLimit, MAX_BYTES));
    const needed = this.byteLength + this.wanted;
    if (this.budget < 0 || Math.max(needed, this.count * MIN_PHRASE_BYTES) > limit) return false;
    if (needed + SLACK > this.dictionary.length) {
      this.dictionary = grown(Uint8Array, this.dictionary, needed + SLACK);
      this.bytes = viewOf(this.dictionary);
    }
    this.byteRoom = Math.min(limit, this.dictionary.length - SLACK);
    if (this.count === this.countRoom) this.doubleSlots();
    return this.budget >= 0;
  }

  private doubleSlots(): void {
    const old = this.slots;
    this.slots = allocate(Int32Array, 2 * old.length);
    this.slotBits++;
    inChunks(old.length / SLOT_WORDS, (from, to) => kernels.rehash(this, old, from, to));
    release(old);
    this.countRoom *= 2;
    if (this.begins.length <= this.countRoom)
      this.begins = grown(Uint32Array, this.begins, this.countRoom + 1);
  }
}
