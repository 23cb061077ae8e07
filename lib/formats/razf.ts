// RAZF, which early samtools wrote, is one gzip member and then a table for random access:
// a big-endian 32-bit count, 8 bytes for each bin of blocks, 4 for each block, and two 8-byte sizes.

import type { GZheader } from "pako";

const COUNT_BYTES = 4;
const BLOCKS_PER_BIN = 2 ** 17;

/** Its extra field starts with "RAZF". */
export function isRazf({ extra }: GZheader): boolean {
  return [0x52, 0x41, 0x5a, 0x46].every((byte, at) => extra?.[at] === byte);
}

/** Finds where the table ends, so that a file that was joined to this one is still read. */
export class RazfTable {
  private size = COUNT_BYTES;
  private passed = 0;
  private blocks = 0;

  /** Takes the next bytes after the member, and returns how many of them belong to the table. */
  skip(bytes: Uint8Array): number {
    // No file within our limits has 2^24 blocks, so a first byte other than 0 means that there is no table.
    if (this.passed === 0 && bytes[0] > 0) this.size = 0;
    const before = this.passed;
    while (this.size === COUNT_BYTES && this.passed - before < bytes.length) {
      this.blocks = 256 * this.blocks + bytes[this.passed++ - before];
      if (this.passed < COUNT_BYTES) continue;
      this.size += 8 * (Math.floor(this.blocks / BLOCKS_PER_BIN) + 1) + 4 * this.blocks + 16;
    }
    this.passed = Math.min(this.size, before + bytes.length);
    return this.passed - before;
  }
}
