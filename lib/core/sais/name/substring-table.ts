import { grow } from "../../../memory/arrays.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { RECENT_BITS, SLACK, SLOT_WORDS, type SubstringTable } from "./substring-table.kernel.ts";

const FIRST_SLOT_BITS = 8;
/** Offsets into the dictionary stay in 31 bits. */
const MAX_BYTES = 2 ** 30;
/** An LMS substring counts as this many bytes at least, which bounds the memory of the slots. */
const MIN_SUBSTRING_BYTES = 16;

/** Owns the memory of a table of substrings, which is never more than half full. */
export class GrowingTable implements SubstringTable {
  slotBits = FIRST_SLOT_BITS;
  slots: Int32Array;
  readonly recent: Int32Array;
  dictionary: Uint8Array;
  bytes: DataView;
  byteLength = 0;
  byteRoom = 0;
  /** Has room for one entry after the last substring's. */
  begins: Uint32Array;
  count = 0;
  countRoom = 1 << (FIRST_SLOT_BITS - 1);
  wanted = 0;
  budget: number;
  private readonly workspace: Workspace;

  /** `budget` is the number of collisions to put up with. */
  constructor(budget: number, workspace: Workspace) {
    this.budget = budget;
    this.workspace = workspace;
    this.slots = workspace.allocate(Int32Array, SLOT_WORDS << FIRST_SLOT_BITS);
    this.recent = workspace.allocate(Int32Array, SLOT_WORDS << RECENT_BITS);
    this.dictionary = workspace.allocate(Uint8Array, 1024);
    this.bytes = viewOf(this.dictionary);
    this.begins = workspace.allocate(Uint32Array, 1 << FIRST_SLOT_BITS);
  }

  /** Makes room for the substring that found none, unless the dictionary would outgrow `byteLimit`. */
  makeRoom(byteLimit: number): boolean {
    const limit = Math.floor(Math.min(byteLimit, MAX_BYTES));
    const needed = this.byteLength + this.wanted;
    if (this.budget < 0 || Math.max(needed, this.count * MIN_SUBSTRING_BYTES) > limit) return false;
    this.dictionary = grow(this.dictionary, needed + SLACK, limit + SLACK, this.workspace);
    this.bytes = viewOf(this.dictionary);
    this.byteRoom = Math.min(limit, this.dictionary.length - SLACK);
    if (this.count === this.countRoom) this.doubleSlots();
    return this.budget >= 0;
  }

  private doubleSlots(): void {
    const { slots: old, workspace } = this;
    // A fresh page that is read before it is written faults twice.
    this.slots = workspace.allocate(Int32Array, 2 * old.length).fill(0);
    this.slotBits++;
    inChunks(old.length / SLOT_WORDS, (from, to) => workspace.kernels.rehash(this, old, from, to));
    workspace.release(old);
    this.countRoom *= 2;
    this.begins = grow(this.begins, this.countRoom + 1, MAX_BYTES, workspace);
  }
}
