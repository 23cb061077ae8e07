import { rankSymbols } from "../arrays/alphabet.ts";
import { type Bits, createBits } from "../arrays/bits.ts";
import { sizesToStarts } from "../arrays/counting.ts";
import { isBytes, type Symbols, viewOf } from "../arrays/symbols.ts";
import { MAX_ARRAY_BYTES } from "../runtime/arena.ts";
import { inChunks } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { ENTRY_BYTES, type Mapping, SUPERBLOCK_BITS } from "./mapping.kernel.ts";

/** A column from outside the heap passes through a buffer of this size, which stays in the cache. */
const STAGING_BYTES = 1 << 16;

/** The heap for a mapping of `rowCount` rows and a walk with `starts` of its own, or 0 where WebAssembly does not pay or fit. */
export function walkHeapBytes(rowCount: number, starts: number, { tuning }: Workspace): number {
  if (rowCount < tuning.wasmFrom || rowCount * ENTRY_BYTES > MAX_ARRAY_BYTES - 128) return 0;
  return 2 ** 22 + 6 * rowCount + 128 * (starts + rowCount / 2 ** tuning.cutBits);
}

/** Builds the mapping of a column of bytes that arrives in parts. */
export class ByteMapper {
  private readonly mapping: OwnedMapping;
  private readonly staging: Uint8Array;
  private readonly workspace: Workspace;
  private row = 0;
  private sentinels = 0;

  constructor(rowCount: number, workspace: Workspace) {
    this.workspace = workspace;
    this.staging = workspace.allocate(Uint8Array, Math.min(rowCount, STAGING_BYTES));
    // Entries are read in whole words and in groups of 32. Words, since an array of bytes may end at 2^32.
    const words = workspace.allocate(Uint32Array, (Math.ceil(rowCount / 32) * 32 * ENTRY_BYTES) / 4 + 1);
    const superblocks = Math.ceil(rowCount / 2 ** SUPERBLOCK_BITS);
    this.mapping = {
      ...emptyMapping(rowCount, workspace),
      entries: viewOf(words),
      bases: workspace.allocate(Uint32Array, 256 * superblocks),
      superblocks,
      owned: words,
    };
  }

  /** Adds the next rows, and tells the progress of the whole column. */
  append(bytes: Uint8Array): void {
    const { mapping, staging, workspace } = this;
    for (let from = 0; from < bytes.length; from += staging.length) {
      const part = bytes.subarray(from, from + staging.length);
      staging.set(part);
      workspace.kernels.enterRows(mapping, staging, part.length, this.row);
      this.row += part.length;
      workspace.report("mapping", this.row, mapping.rowCount);
    }
  }

  /** Adds a row that ends with the sentinel, which is smaller than all bytes. LF is not defined there. */
  appendSentinel(): void {
    this.row++;
    this.sentinels++;
  }

  finish(): OwnedMapping {
    const { mapping, workspace } = this;
    sizesToStarts(mapping.bases, workspace, this.sentinels);
    workspace.release(this.staging);
    return mapping;
  }
}

/** A mapping, with the array that holds most of its memory. */
export interface OwnedMapping extends Mapping {
  owned: Uint32Array;
}

/** With a `sentinelRow`, the column lacks a symbol there that is smaller than all others. */
export function mapColumn(column: Symbols, workspace: Workspace, sentinelRow?: number): OwnedMapping {
  if (!isBytes(column)) return mapExplicitly(column, workspace, sentinelRow);
  const mapper = new ByteMapper(column.length + (sentinelRow === undefined ? 0 : 1), workspace);
  mapper.append(column.subarray(0, sentinelRow));
  if (sentinelRow !== undefined) {
    mapper.appendSentinel();
    mapper.append(column.subarray(sentinelRow));
  }
  return mapper.finish();
}

/** A mapping of a word a row: for wide symbols. */
function mapExplicitly(column: Symbols, workspace: Workspace, sentinelRow?: number): OwnedMapping {
  const sentinels = sentinelRow === undefined ? 0 : 1;
  const { ranks: symbols, alphabet } = rankSymbols(column, workspace);
  const pointers = workspace.allocate(Uint32Array, alphabet.length);
  for (let row = 0; row < symbols.length; row++) pointers[symbols[row]]++;
  sizesToStarts(pointers, workspace, sentinels);
  const next = workspace.allocate(Uint32Array, column.length + sentinels);
  const fill = (from: number, to: number): void => {
    for (let row = from; row < to; row++) next[row] = pointers[symbols[row]]++;
  };
  inChunks(column.length, fill, workspace.report, "mapping");
  if (sentinelRow !== undefined) next.copyWithin(sentinelRow + 1, sentinelRow);
  workspace.release(pointers, symbols, alphabet);
  return { ...emptyMapping(next.length, workspace), isExplicit: 1, next, owned: next };
}

function emptyMapping(rowCount: number, workspace: Workspace): Mapping {
  const none = new Uint32Array(0);
  return {
    rowCount,
    isExplicit: 0,
    entries: viewOf(none),
    bases: none,
    superblocks: 0,
    next: none,
    marks: createBits(rowCount, workspace),
  };
}

/** Brings `mapping.marks` up to date, and returns it. */
export function marksOf(mapping: Mapping, { kernels }: Workspace): Bits {
  if (mapping.isExplicit === 0) {
    inChunks(Math.ceil(mapping.rowCount / 32), (from, to) => kernels.collectMarks(mapping, from, to));
  }
  return mapping.marks;
}

export function releaseMapping({ owned, bases, marks }: OwnedMapping, workspace: Workspace): void {
  workspace.release(owned, bases, marks);
}
