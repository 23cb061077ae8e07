import type { ByteFile, OpenFile } from "../lib/contract/io.ts";
import type { Output } from "../lib/contract/jobs.ts";
import type { Destination, Target } from "../lib/contract/protocol.ts";
import { type Report, silent } from "../lib/contract/report.ts";
import type { Bytes } from "../lib/contract/types.ts";
import { allocate, DOM_BUFFER_BYTES, release } from "../lib/memory/allocate.ts";
import { copyOf } from "../lib/memory/arrays.ts";
import { memoryFile } from "../lib/memory/files.ts";
import { GrowingArray } from "../lib/memory/growing-array.ts";
import { noStorage } from "../lib/store/failures.ts";
import type { ScratchSpace } from "./scratch.ts";

/** A file's `write` throws on views over 2 GiB, and chunks let progress be told. */
const WRITE_BYTES = 1 << 23;

/** The largest chunk that a stream's reader gets. */
const READER_CHUNK_BYTES = 1 << 20;

/** The one way out for a job's bytes: into memory, into a file, or to a stream's reader. */
export class Sink {
  readonly destination: Destination;
  readonly #target: Target;
  readonly #space: ScratchSpace;
  readonly #push: ((bytes: Bytes) => Promise<void>) | undefined;
  #opened: OpenFile | undefined;
  /** Where the bytes go: here if it is set, and otherwise to `#held`. */
  #file: OpenFile | undefined;
  #held = new GrowingArray<Bytes>(Uint8Array);
  #size = 0;

  /** Only the streams' worker has `push`. A job in the pool leaves a stream's result in memory or in the target's file. */
  constructor(target: Target, space: ScratchSpace, push?: (bytes: Bytes) => Promise<void>) {
    this.destination = target.destination;
    this.#target = target;
    this.#space = space;
    this.#push = target.destination === "stream" ? push : undefined;
  }

  /** Whether `append` keeps the arrays that it is given. */
  get isInMemory(): boolean {
    return !this.#file;
  }

  /** Starts afresh, and claims the quota for `size` bytes. A stream's result takes a file only if `hasScratch`. */
  async start(size: number, hasScratch = false): Promise<void> {
    const { destination, file } = this.#target;
    if (this.#size > 0) this.#held.drain(this.#held.length);
    this.#size = 0;
    this.#file = undefined;
    if (destination === "store" || (destination === "stream" && hasScratch)) {
      if (!file) throw noStorage();
      this.#file = this.#opened ??= await this.#space.open(file);
    }
    this.#opened?.resize(this.#file ? size : 0);
  }

  /** Starts afresh with a result of `size` bytes, to be made in any order. */
  async open(size: number, hasScratch = false): Promise<ByteFile> {
    await this.start(size, hasScratch);
    this.#size = size;
    if (this.#file) return { ...this.#file, size };
    this.#held = new GrowingArray<Bytes>(Uint8Array, size);
    this.#held.used = size;
    return memoryFile(this.#held.block);
  }

  /** Adds bytes at the end, after `start`. The array is used up, unless it lies in a WebAssembly memory. */
  async append(bytes: Bytes, report?: Report): Promise<void> {
    if (this.#file) {
      this.write(bytes, report);
      return release(bytes);
    }
    this.#size += bytes.length;
    await (this.#push ? this.#push(bytes) : this.#held.adopt(bytes));
  }

  /** Adds all that waits in a spool or a file. What a slow reader has not taken stays there, where it can leave memory. */
  async pour(from: Omit<ByteFile, "write">): Promise<void> {
    for (let at = 0; at < from.size; at += READER_CHUNK_BYTES) {
      const chunk = allocate(Uint8Array, Math.min(READER_CHUNK_BYTES, from.size - at));
      from.read(chunk, at);
      await this.append(chunk);
    }
  }

  /** As `append`, for a sink that is a file. The array stays the caller's. */
  write(bytes: Uint8Array, report: Report = silent): void {
    const isCopied = bytes.buffer.byteLength > DOM_BUFFER_BYTES;
    for (let done = 0; done < bytes.length; done += WRITE_BYTES) {
      const part = bytes.subarray(done, done + WRITE_BYTES);
      const chunk = isCopied ? copyOf(part) : part;
      this.#file?.write(chunk, this.#size);
      if (isCopied) release(chunk);
      this.#size += part.length;
      report("writing", done + part.length, bytes.length);
    }
  }

  /** A draft is on disk when this returns. */
  finish(): Output {
    this.#file?.resize(this.#size);
    if (this.destination === "store") this.#file?.flush();
    return { bytes: this.#held.take(), size: this.#size };
  }
}
