// The one way in which bytes leave memory: a spool moves the start of a growing array to a scratch file.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { OpenFile } from "../../lib/contract/io.ts";
import type { FileAddress, Limits, SentSource } from "../../lib/contract/protocol.ts";
import { silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { sourceOf } from "../../lib/memory/files.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { ScratchSpace } from "../scratch.ts";
import { CHUNK_BYTES } from "./files.ts";
import { type Input, inputOfRanges, memoryInput, rangeOf } from "./input.ts";

/** So few bytes may always wait in memory. They are part of the worker's own share. */
const LEAST_ROOM_BYTES = 1 << 22;

/** What a spool asks of the room that it is in. */
interface Room {
  /** Resolves once the room's bytes are within its size. */
  settle(): Promise<void>;
  leave(): void;
}

export class Spool {
  readonly bytes: GrowingArray<Bytes>;
  /** Why storage took no more. The rest stays in memory. */
  failure: BbwtError | undefined;
  readonly #space: ScratchSpace;
  readonly #room: Room | undefined;
  #opening: Promise<void> | undefined;
  #disk: { address: FileAddress; file: OpenFile } | undefined;
  /** How many of the first bytes are in the file. */
  #spilled = 0;
  #isSealed = false;

  constructor(bytes: GrowingArray<Bytes>, space: ScratchSpace, room?: Room) {
    this.bytes = bytes;
    this.#space = space.part();
    this.#room = room;
  }

  get size(): number {
    return this.bytes.length;
  }

  /** Adds a copy of `chunk`, or with `isOwn` the array itself. */
  async add(chunk: Uint8Array, isOwn = false): Promise<void> {
    if (isOwn) this.bytes.adopt(chunk as Bytes);
    else this.bytes.append(chunk);
    if (this.#disk) await this.spill();
    await this.#room?.settle();
  }

  /** Moves the bytes before `end()` to the file, unless storage refuses. */
  async spill(end = (): number => this.size): Promise<void> {
    if (this.failure || end() === this.#spilled) return;
    try {
      this.#opening ??= this.#open();
      await this.#opening;
      if (this.#isSealed) return;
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

  /** A copy of some of its bytes. */
  slice(start: number, end: number): Bytes {
    if (start >= this.#spilled) return this.bytes.slice(start, end);
    const part = allocate(Uint8Array, end - start);
    this.#disk?.file.read(part.subarray(0, this.#spilled - start), start);
    if (end > this.#spilled) part.set(this.bytes.slice(this.#spilled, end), this.#spilled - start);
    return part;
  }

  /** All its bytes, given those that the array still held. It takes no more. */
  inputWith(rest: Bytes): Input {
    if (!this.#disk || this.#spilled === 0) return memoryInput(rest);
    const { file } = this.#disk;
    const onDisk = { source: sourceOf(file.resize(this.#spilled)), from: 0, to: this.#spilled };
    return inputOfRanges([onDisk, rangeOf(rest)], () => {
      release(rest);
      return this.#space.clear();
    });
  }

  /** All its bytes, for another worker. A file lasts until `free`. */
  async handOver(): Promise<SentSource> {
    if (this.#spilled > 0) await this.spill();
    const { size } = this;
    this.#seal();
    if (this.#disk && this.#spilled === size && size > 0) {
      await this.#disk.file.close();
      return { type: "scratch", file: this.#disk.address, size };
    }
    return {
      type: "bytes",
      bytes: await this.inputWith(this.bytes.take()).whole(silent),
      isGathered: true,
    };
  }

  async free(): Promise<void> {
    this.#seal();
    this.bytes.drain(this.size, () => {});
    await this.#opening?.catch(() => {});
    await this.#space.clear();
  }

  #seal(): void {
    this.#isSealed = true;
    this.#room?.leave();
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

  /** A new spool, which is in `owned` while it is in the room. */
  add(space: ScratchSpace, owned: Set<Spool>, limits: Limits): Spool {
    const spool: Spool = new Spool(new GrowingArray<Bytes>(Uint8Array), space, {
      settle: async () => {
        const held = await this.#shed();
        if (spool.failure && limits.isMemoryGiven && held > Math.max(limits.memoryBytes, 4 * this.#size)) {
          throw overflow(spool.failure);
        }
      },
      leave: () => {
        this.#spools.delete(spool);
        owned.delete(spool);
      },
    });
    this.#spools.add(spool);
    owned.add(spool);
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
