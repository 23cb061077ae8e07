import type { ByteSource } from "../../../contract/io.ts";
import { PAGE_COUNT } from "../../../plans/blocks.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { commonBytes } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";

/** How two strings compare. */
export interface Match {
  /** The length of their common prefix. */
  length: number;
  /** Whether the first one is greater at the symbol after that prefix. */
  isAbove: boolean;
}

/** Up to this many bytes, JavaScript is done before a call into WebAssembly has started. */
export const SHORT_SCAN = 256;

/** Compares any two places of a text that is not in memory, through a cache of its pages. */
export class Pages {
  readonly size: number;
  private readonly text: ByteSource;
  private readonly pageSize: number;
  private readonly workspace: Workspace;
  private readonly cache: Uint8Array;
  private readonly view: DataView;
  /** The offset in `cache` of each page that is there, the least recently used first. */
  private readonly offsets = new Map<number, number>();

  constructor(text: ByteSource, pageSize: number, workspace: Workspace) {
    this.size = text.size;
    this.text = text;
    this.pageSize = pageSize;
    this.workspace = workspace;
    this.cache = workspace.allocate(Uint8Array, PAGE_COUNT * pageSize);
    this.view = viewOf(this.cache);
  }

  /** Compares the `limit` bytes from `a` with those from `b`. */
  async compare(a: number, b: number, limit: number): Promise<Match> {
    const { pageSize, view, cache } = this;
    for (let length = 0; length < limit; ) {
      const step = Math.min(
        limit - length,
        pageSize - ((a + length) % pageSize),
        pageSize - ((b + length) % pageSize),
      );
      const x = this.find(a + length) ?? (await this.load(a + length));
      const y = this.find(b + length) ?? (await this.load(b + length));
      let common = commonBytes(view, x, y, Math.min(step, SHORT_SCAN));
      if (common === SHORT_SCAN) common = this.workspace.kernels.commonPrefix(view, x, y, step);
      length += common;
      if (common < step) return { length, isAbove: cache[x + common] > cache[y + common] };
    }
    return { length: limit, isAbove: false };
  }

  async byteAt(position: number): Promise<number> {
    return this.cache[this.find(position) ?? (await this.load(position))];
  }

  /** Where a position is in the cache, if it is. */
  private find(position: number): number | undefined {
    const page = Math.floor(position / this.pageSize);
    const offset = this.offsets.get(page);
    if (offset === undefined) return undefined;
    this.offsets.delete(page);
    this.offsets.set(page, offset);
    return offset + (position % this.pageSize);
  }

  private async load(position: number): Promise<number> {
    const { offsets, pageSize } = this;
    let offset = offsets.size * pageSize;
    if (offsets.size === PAGE_COUNT) {
      const [[oldest, freed]] = offsets;
      offsets.delete(oldest);
      offset = freed;
    }
    const page = Math.floor(position / pageSize);
    const start = page * pageSize;
    await this.text.read(this.cache.subarray(offset, offset + Math.min(pageSize, this.size - start)), start);
    offsets.set(page, offset);
    return offset + position - start;
  }
}
