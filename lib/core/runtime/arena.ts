import type { ArrayType } from "../../memory/allocate.ts";

/** Blocks start on a cache line. */
const ALIGNMENT = 64;
/** Kernels count an array's bytes in signed 32 bits, with a little to spare. */
export const MAX_ARRAY_BYTES = 2 ** 31 - 2 ** 20;

interface Block {
  start: number;
  end: number;
  array: unknown;
  /** How many scopes enclose the one that owns it. */
  depth: number;
}

/**
 * Allocates typed arrays in one buffer. Each goes in the lowest gap that fits, because pages that
 * were ever touched stay resident.
 */
export class Arena {
  readonly buffer: ArrayBuffer;
  /** The end of the highest array that there has ever been. All bytes from here on are still zero. */
  peak: number;
  private readonly floor: number;
  /** In order of address. */
  private blocks: Block[] = [];

  /** The bytes below `floor` are left alone. */
  constructor(buffer: ArrayBuffer, floor: number) {
    this.buffer = buffer;
    this.floor = floor;
    this.peak = floor;
  }

  /** A zeroed array, if there is a gap for it. */
  allocate<T>(type: ArrayType<T>, length: number, depth = 0): T | undefined {
    const size = Math.ceil((length * type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    let start = this.floor;
    let index = 0;
    for (; index < this.blocks.length && start + size > this.blocks[index].start; index++) {
      start = this.blocks[index].end;
    }
    const end = start + size;
    if (end > this.buffer.byteLength || size > MAX_ARRAY_BYTES) return undefined;
    new Uint32Array(this.buffer, start, Math.max(0, Math.min(end, this.peak) - start) / 4).fill(0);
    this.peak = Math.max(this.peak, end);
    const array = Reflect.construct(type, [this.buffer, start, length]) as T;
    this.blocks.splice(index, 0, { start, end, array, depth });
    return array;
  }

  /** Frees the very array that `allocate` returned. A view of it frees nothing. */
  release(array: ArrayBufferView): void {
    this.blocks = this.blocks.filter((block) => block.array !== array);
  }

  /** Lets an array outlive the scopes that are deeper than `depth`. */
  keep(array: ArrayBufferView, depth: number): void {
    const block = this.blocks.find((block) => block.array === array);
    if (block) block.depth = Math.min(block.depth, depth);
  }

  /** Frees all arrays of the scopes at `depth` or deeper. */
  releaseFrom(depth: number): void {
    this.blocks = this.blocks.filter((block) => block.depth < depth);
  }
}
