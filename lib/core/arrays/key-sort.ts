import type { Workspace } from "../runtime/workspace.ts";
import type { KeyBuffers } from "./key-sort.kernel.ts";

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
    this.workspace.kernels.sortKeys(this, from, to);
  }

  release(): void {
    this.workspace.release(this.keys, this.items, this.spareKeys, this.spareItems);
  }
}
