import { allocate, release } from "../../memory/allocate.ts";
import type { KeyBuffers } from "../kernels/key-sort.ts";
import { kernels } from "../wasm/dispatch.ts";

/** Buffers of 32-bit keys and their items, and a stable linear-time sort of any range of them. */
export class KeySorter implements KeyBuffers {
  readonly keys: Uint32Array;
  readonly items: Uint32Array;
  readonly spareKeys: Uint32Array;
  readonly spareItems: Uint32Array;

  constructor(capacity: number) {
    this.keys = allocate(Uint32Array, capacity);
    this.items = allocate(Uint32Array, capacity);
    this.spareKeys = allocate(Uint32Array, capacity);
    this.spareItems = allocate(Uint32Array, capacity);
  }

  sort(from: number, to: number): void {
    kernels.sortKeys(this, from, to);
  }

  release(): void {
    release(this.keys, this.items, this.spareKeys, this.spareItems);
  }
}
