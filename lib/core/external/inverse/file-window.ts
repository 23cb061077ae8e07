import type { ByteFile } from "../../../contract/io.ts";

/** The part of a file that is in a buffer. Parts start at multiples of the buffer's length. */
export class FileWindow {
  readonly bytes: Uint8Array;
  private readonly file: ByteFile;
  private start = -1;
  private isChanged = false;

  constructor(file: ByteFile, buffer: Uint8Array) {
    this.file = file;
    this.bytes = buffer;
  }

  /** Where the file's byte `at` is in `bytes`, until the next call. */
  toRead(at: number): number {
    const index = at % this.bytes.length;
    if (at - index !== this.start) {
      this.flush();
      this.start = at - index;
      this.file.read(this.part(), this.start);
    }
    return index;
  }

  /** As `toRead`, for a part that is written back when the window moves on, or by `flush`. */
  toChange(at: number): number {
    const index = this.toRead(at);
    this.isChanged = true;
    return index;
  }

  flush(): void {
    if (this.isChanged) this.file.write(this.part(), this.start);
    this.isChanged = false;
  }

  private part(): Uint8Array {
    const left = this.file.size - this.start;
    return left < this.bytes.length ? this.bytes.subarray(0, left) : this.bytes;
  }
}

/** Copies the `length` bytes before `fromEnd` to just before `toEnd`, the last ones first. */
export function copyBackwards(
  from: FileWindow,
  fromEnd: number,
  to: FileWindow,
  toEnd: number,
  length: number,
): void {
  for (let done = 0; done < length; ) {
    const source = from.toRead(fromEnd - done - 1) + 1;
    const target = to.toChange(toEnd - done - 1) + 1;
    const count = Math.min(length - done, source, target);
    to.bytes.set(from.bytes.subarray(source - count, source), target - count);
    done += count;
  }
}
