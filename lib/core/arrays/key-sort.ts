import type { Workspace } from "../runtime/workspace.ts";
import { type KeyBuffers, sortKeys } from "./key-sort.kernel.ts";

/** For fewer keys, a call into WebAssembly costs more than it saves. */
const KERNEL_FROM = 64;

/** Buffers of 32-bit keys and their items, and a stable linear-time sort of any range of them. */
export class KeySorter implements KeyBuffers {
  readonly keys: Uint32Array;
  readonly items: Uint32Array;
  readonly spareKeys: Uint32Array;
  readonly spareItems: Uint32Array;
  private readonly workspace: Workspace;

  constructor(capacity: number, workspace: Workspace) {
    this.workspace = workspace;
    this.keys = workspace.allocate(Uint32Array, capacity);
    this.items = workspace.allocate(Uint32Array, capacity);
    this.spareKeys = workspace.allocate(Uint32Array, capacity);
    this.spareItems = workspace.allocate(Uint32Array, capacity);
  }

  sort(from: number, to: number): void {
    if (to - from < KERNEL_FROM) sortKeys(this, from, to);
    else this.workspace.kernels.sortKeys(this, from, to);
  }

  /** Sorts the first `count` items by a whole number of up to 53 bits. It overwrites their keys. */
  sortBy(keyOf: (item: number) => number, count = this.items.length): void {
    const { keys, items } = this;
    for (const unit of [1, 2 ** 32]) {
      // A store keeps the low 32 bits of the whole part.
      for (let i = 0; i < count; i++) keys[i] = keyOf(items[i]) / unit;
      this.sort(0, count);
    }
  }

  release(): void {
    this.workspace.release(this.keys, this.items, this.spareKeys, this.spareItems);
  }
}
