import type { ArrayType, Lender } from "../../memory/allocate.ts";

/** Blocks start on a cache line. */
const ALIGNMENT = 64;
/** Kernels count an array's bytes in signed 32 bits, with a little to spare. */
const MAX_BLOCK_BYTES = 2 ** 31 - 2 ** 20;

interface Block {
  start: number;
  end: number;
  array: unknown;
}

/**
 * Lends out typed arrays from one buffer. Each goes in the lowest gap that fits, because pages that
 * were ever touched stay resident.
 */
export class Arena implements Lender {
  readonly buffer: ArrayBuffer;
  private readonly floor: number;
  /** In order of address. */
  private blocks: Block[] = [];
  /** All bytes from here on are still zero. */
  private touched: number;

  /** The bytes below `floor` are not lent. */
  constructor(buffer: ArrayBuffer, floor: number) {
    this.buffer = buffer;
    this.floor = floor;
    this.touched = floor;
  }

  lend<T>(type: ArrayType<T>, length: number): T | undefined {
    const size = Math.ceil((length * type.BYTES_PER_ELEMENT) / ALIGNMENT) * ALIGNMENT;
    let start = this.floor;
    let index = 0;
    for (; index < this.blocks.length && start + size > this.blocks[index].start; index++) {
      start = this.blocks[index].end;
    }
    const end = start + size;
    if (end > this.buffer.byteLength || size > MAX_BLOCK_BYTES) return undefined;
    new Uint32Array(this.buffer, start, Math.max(0, Math.min(end, this.touched) - start) / 4).fill(0);
    this.touched = Math.max(this.touched, end);
    const array = Reflect.construct(type, [this.buffer, start, length]) as T;
    this.blocks.splice(index, 0, { start, end, array });
    return array;
  }

  takeBack(array: ArrayBufferView): boolean {
    if (array.buffer !== this.buffer) return false;
    this.blocks = this.blocks.filter((block) => block.array !== array);
    return true;
  }

  takeAllBack(): void {
    this.blocks = [];
  }
}
