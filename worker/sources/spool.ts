import type { ByteFile, ByteSource } from "../../lib/contract/io.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { joinRanges, memoryFile, type SourceRange, sourceOf } from "../../lib/memory/files.ts";
import type { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { ScratchSpace } from "../scratch.ts";
import { CHUNK_BYTES } from "./files.ts";
import { copyChunks, type Input, memoryInput } from "./input.ts";

/** The scratch file that takes the start of an array which grows too long for memory. */
export class Spool {
  readonly #bytes: GrowingArray<Bytes>;
  readonly #space: ScratchSpace;
  #file: ByteFile | undefined;
  #size = 0;

  constructor(bytes: GrowingArray<Bytes>, space: ScratchSpace) {
    this.#bytes = bytes;
    this.#space = space;
  }

  /** Moves the array's bytes before `end` to the file. If storage refuses, they stay where they are. */
  async drain(end: number): Promise<void> {
    if (end === this.#size) return;
    this.#file ??= await this.#space.create(0);
    const file = this.#file;
    this.#bytes.drain(end, (block, start) => {
      for (let at = 0; at < block.length; at += CHUNK_BYTES)
        file.write(block.subarray(at, at + CHUNK_BYTES), start + at);
    });
    this.#size = end;
  }

  /** All the bytes, given those that the array still held. */
  inputWith(rest: Bytes): Input {
    if (!this.#file) return memoryInput(rest);
    const ranges = [{ source: sourceOf(this.#file), from: 0, to: this.#size }, rangeOf(rest)];
    return inputOfRanges(ranges, [rest]);
  }
}

export function rangeOf(bytes: Bytes): SourceRange {
  return { source: sourceOf(memoryFile(bytes)), from: 0, to: bytes.length };
}

/** The ranges as one input. `whole` frees the arrays in which they lie. */
export function inputOfRanges(ranges: SourceRange[], arrays: Bytes[]): Input {
  const source: ByteSource = joinRanges(ranges);
  return {
    ...source,
    place: "scratch",
    async whole() {
      const bytes = allocate(Uint8Array, source.size);
      await copyChunks(source, (chunk, at) => bytes.set(chunk, at));
      release(...arrays);
      return bytes;
    },
  };
}
