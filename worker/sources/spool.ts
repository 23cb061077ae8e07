// The one way in which bytes leave memory: a spool moves the start of a growing array to a scratch file.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { OpenFile } from "../../lib/contract/io.ts";
import type { FileAddress, Limits, SentSource } from "../../lib/contract/protocol.ts";
import { silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { release } from "../../lib/memory/allocate.ts";
import { memoryFile } from "../../lib/memory/files.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { ScratchSpace } from "../scratch.ts";
import { CHUNK_BYTES, type Input, inputOfRanges, memoryInput, rangeOf } from "./input.ts";

/** So few bytes may always wait in memory. They are part of the worker's own share. */
const LEAST_ROOM_BYTES = 1 << 22;

export class Spool {
  readonly bytes: GrowingArray<Bytes>;
  /** Why storage took no more. The rest stays in memory. */
  failure: BbwtError | undefined;
  /** Whether its bytes have been handed over or freed. */
  isSealed = false;
  readonly #space: ScratchSpace;
  readonly #settle: (() => Promise<void>) | undefined;
  #opening: Promise<void> | undefined;
  #disk: { address: FileAddress; file: OpenFile } | undefined;
  /** How many of the first bytes are in the file. */
  #spilled = 0;

  /** It is freed with `space` at the latest. `settle` resolves once the room that it is in has space for what was added. */
  constructor(bytes: GrowingArray<Bytes>, space: ScratchSpace, settle?: () => Promise<void>) {
    this.bytes = bytes;
    this.#settle = settle;
    this.#space = space.part(() => {
      this.isSealed = true;
      bytes.drain(bytes.length);
    });
  }

  get size(): number {
    return this.bytes.length;
  }

  /** Adds a copy of `chunk`, or with `isOwn` the array itself. */
  async add(chunk: Uint8Array, isOwn = false): Promise<void> {
    if (isOwn) this.bytes.adopt(chunk as Bytes);
    else this.bytes.append(chunk);
    if (this.#disk) await this.spill();
    await this.#settle?.();
  }

  /** Moves the bytes before `end()` to the file, unless storage refuses. */
  async spill(end = (): number => this.size): Promise<void> {
    if (this.failure || end() === this.#spilled) return;
    try {
      this.#opening ??= this.#open();
      await this.#opening;
      if (this.isSealed) return;
      this.bytes.drain(end(), (block, start) => {
        for (let at = 0; at < block.length; at += CHUNK_BYTES) {
          this.#disk?.file.write(block.subarray(at, at + CHUNK_BYTES), start + at);
        }
      });
      this.#spilled = this.size - this.bytes.held;
    } catch (error) {
      if (!(error instanceof BbwtError)) throw error;
      this.failure = error;
    }
  }

  read(into: Uint8Array, at: number): void {
    if (at < this.#spilled) this.#disk?.file.read(into.subarray(0, this.#spilled - at), at);
    this.bytes.read(into, at);
  }

  /** All its bytes, given those that the array still held. It takes no more. */
  inputWith(rest: Bytes): Input {
    if (!this.#disk || this.#spilled === 0) return memoryInput(rest);
    return inputOfRanges([this.#disk.file.resize(this.#spilled), memoryFile(rest)].map(rangeOf), () => {
      release(rest);
      return this.#space.clear();
    });
  }

  /** All its bytes, for another worker. A file lasts until `free`. */
  async handOver(): Promise<SentSource> {
    if (this.#spilled > 0) await this.spill();
    const { size } = this;
    this.isSealed = true;
    if (this.#disk && this.#spilled === size && size > 0) {
      await this.#disk.file.close();
      return { type: "scratch", file: this.#disk.address, size };
    }
    const bytes = await this.inputWith(this.bytes.take()).whole(silent);
    return { type: "bytes", bytes, isGathered: true };
  }

  free(): Promise<void> {
    this.isSealed = true;
    return this.#space.clear();
  }

  async #open(): Promise<void> {
    const address = await this.#space.reserve();
    this.#disk = { address, file: await this.#space.open(address) };
  }
}

/** The memory of the streams' worker in which all calls' bytes wait, for their turn or for their reader. */
export class WaitingRoom {
  readonly #spools = new Set<Spool>();
  #size = LEAST_ROOM_BYTES;

  add(space: ScratchSpace, limits: Limits): Spool {
    const spool: Spool = new Spool(new GrowingArray<Bytes>(Uint8Array), space, async () => {
      const held = await this.#shed();
      if (spool.failure && limits.isMemoryGiven && held > Math.max(limits.memoryBytes, 4 * this.#size)) {
        throw overflow(spool.failure);
      }
    });
    this.#spools.add(spool);
    return spool;
  }

  async resize(bytes: number): Promise<void> {
    this.#size = Math.max(bytes, LEAST_ROOM_BYTES);
    await this.#shed();
  }

  /** Spills the largest spools until the others fit, and returns how many bytes are left in memory. */
  async #shed(): Promise<number> {
    for (;;) {
      let held = 0;
      let largest: Spool | undefined;
      for (const spool of this.#spools) {
        if (spool.isSealed && this.#spools.delete(spool)) continue;
        held += spool.bytes.held;
        if (!spool.failure && spool.bytes.held > (largest?.bytes.held ?? 0)) largest = spool;
      }
      if (held <= this.#size || !largest) return held;
      await largest.spill();
    }
  }
}

function overflow(failure: BbwtError): BbwtError {
  if (failure.code !== "unsupported") return failure;
  const message =
    "There is no file storage for scratch files, and the streams' bytes do not fit the memoryLimit. Raise it, or pass files.";
  return new BbwtError("out-of-memory", message, { reason: "no-scratch" });
}
