import { Growing } from "../../../arrays/growing.ts";
import { viewOf } from "../../../arrays/symbols.ts";
import { OVERRUN } from "../../../runtime/portable.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { cutPhrases, type Entries, internEntry, type PhraseScan, WINDOW_BYTES } from "./phrases.kernel.ts";

/** For fewer bytes, a call into WebAssembly costs more than it saves. */
const KERNEL_FROM_BYTES = 512;
const FIRST_TABLE_BITS = 6;

/** Distinct strings of bytes, numbered as they come. It grows as needed, and texts must have room for `OVERRUN`. */
export class Dictionary {
  /** How many slots of the hash table were passed over in all. */
  collisions = 0;
  private readonly entries: Entries;
  private readonly workspace: Workspace;
  private readonly text: Growing<Uint8Array>;
  private readonly columns: Growing<Uint32Array>[];
  private readonly tokens: Growing<Int32Array>;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.text = new Growing(Uint8Array, workspace);
    this.columns = [0, 1, 2].map(() => new Growing(Uint32Array, workspace));
    this.tokens = new Growing(Int32Array, workspace);
    const [starts, hashes, successors] = this.columns.map(({ items }) => items);
    const table = workspace.allocate(Uint32Array, 2 ** FIRST_TABLE_BITS);
    const bytes = viewOf(this.text.items);
    this.entries = {
      bytes,
      starts,
      hashes,
      successors,
      count: 0,
      table,
      tableBits: FIRST_TABLE_BITS,
      collisions: 0,
    };
  }

  get count(): number {
    return this.entries.count;
  }

  get byteLength(): number {
    return this.entries.starts[this.entries.count];
  }

  /** The entries end to end. These three hold until more is added. */
  get bytes(): Uint8Array {
    return this.text.items;
  }

  get view(): DataView {
    return this.entries.bytes;
  }

  /** Where each entry starts, and then `byteLength`. */
  get starts(): Uint32Array {
    return this.entries.starts;
  }

  intern(text: DataView, from: number, length: number): number {
    this.reserve(1, length);
    return internEntry(this.entries, text, from, length);
  }

  /** Cuts the phrases of a scan. Its tokens hold until the next call. */
  cut(scan: PhraseScan): void {
    const most = Math.ceil(Math.max(0, scan.to - scan.untested) / scan.stride);
    this.reserve(most, scan.to - scan.from + most * WINDOW_BYTES);
    this.tokens.reserve(2 * most);
    scan.tokens = this.tokens.items;
    scan.tokenCount = 0;
    if (scan.to - scan.untested < KERNEL_FROM_BYTES) cutPhrases(this.entries, scan);
    else this.workspace.kernels.cutPhrases(this.entries, scan);
  }

  /** Frees all that only adding needs. */
  seal(): void {
    const [, hashes, successors] = this.columns;
    for (const array of [hashes, successors, this.tokens]) array.release();
    this.workspace.release(this.entries.table);
  }

  /** Frees the rest. */
  release(): void {
    this.text.release();
    this.columns[0].release();
  }

  private reserve(count: number, bytes: number): void {
    const { entries, text, columns } = this;
    this.collisions += entries.collisions;
    entries.collisions = 0;
    text.length = this.byteLength;
    if (text.reserve(bytes + OVERRUN)) entries.bytes = viewOf(text.items);
    if (entries.count + 1 + count > entries.starts.length) {
      for (const column of columns) {
        column.length = entries.count + 1;
        column.reserve(count);
      }
      [entries.starts, entries.hashes, entries.successors] = columns.map(({ items }) => items);
    }
    if (1.5 * (entries.count + count) > entries.table.length) this.rehash(2 * (entries.count + count));
  }

  private rehash(slots: number): void {
    const { entries, workspace } = this;
    workspace.release(entries.table);
    const bits = Math.ceil(Math.log2(slots));
    const table = workspace.allocate(Uint32Array, 2 ** bits);
    for (let entry = 0; entry < entries.count; entry++) {
      let slot = entries.hashes[entry] >>> (31 - bits);
      while (table[slot] !== 0) slot = (slot + 1) & (table.length - 1);
      table[slot] = entry + 1;
    }
    entries.table = table;
    entries.tableBits = bits;
  }
}
