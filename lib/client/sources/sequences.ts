import { checkOptional, classOf, wrongType } from "../../contract/arguments.ts";
import { readFailure } from "../../contract/failures.ts";
import { checkLength } from "../../contract/limits.ts";
import type { SentSequences } from "../../contract/protocol.ts";
import type { Bytes, SequenceOptions } from "../../contract/types.ts";
import { refuseWholeFile } from "../../formats/signatures.ts";
import { allocate } from "../../memory/allocate.ts";
import { SOURCE_TYPES, type SourceSender, typeOfSource, viewOf } from "./sources.ts";

/** Parts start small and double up to these sizes, so nothing is copied twice and little is wasted. */
const FIRST_PART = { bytes: 1 << 10, count: 1 << 5 };
const LARGEST_PART = { bytes: 1 << 24, count: 1 << 18 };

/** The most UTF-8 bytes that one UTF-16 code unit becomes. */
const BYTES_PER_UNIT = 3;

/** Checks the `sequences` argument and makes it ready for the worker. */
export function sendSequences(
  send: SourceSender,
  sequences: unknown,
  options: SequenceOptions | undefined,
): SentSequences {
  const settings = settingsOf(options ?? {});
  if (typeOfSource(sequences)) return { parts: [send.file(sequences, "sequences")], ...settings };
  if (typeof (sequences as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] !== "function") {
    throw wrongType("sequences", `an iterable, ${SOURCE_TYPES}`, sequences);
  }

  const packer = new Packer();
  let index = 0;
  const nameOfItem = (): string => `sequences[${index}]`;
  forEach(sequences as Iterable<unknown>, (item) => {
    const isLiteral =
      typeof item === "string" || item instanceof Uint8Array || classOf(item) === "Uint8Array";
    if (isLiteral && !options?.raw) refuseWholeFile(item as string | Uint8Array, nameOfItem);
    if (typeof item === "string") packer.addString(item);
    else if (item instanceof Uint8Array && item.length > 0) packer.addBytes(item);
    else if (isLiteral) packer.addBytes(viewOf(item as Bytes, nameOfItem()));
    else packer.flush().push(send.file(item, nameOfItem()));
    index++;
  });
  return { parts: packer.flush(), ...settings };
}

function settingsOf({
  keepCase = false,
  names = "word",
  raw,
}: SequenceOptions): Omit<SentSequences, "parts"> {
  checkOptional(keepCase, "boolean", "options.keepCase");
  checkOptional(raw, "boolean", "options.raw");
  if (typeof names !== "string") throw wrongType("options.names", "a string", names);
  if (names !== "word" && names !== "header") {
    throw new RangeError(`options.names must be "word" or "header", but got ${JSON.stringify(names)}.`);
  }
  return { keepCase, wholeHeaders: names === "header" };
}

/** A `for … of` in which a failure of the iterator itself is a failure to read the source. */
function forEach(items: Iterable<unknown>, visit: (item: unknown) => void): void {
  let visiting = false;
  try {
    for (const item of items) {
      visiting = true;
      visit(item);
      visiting = false;
    }
  } catch (error) {
    throw visiting ? error : readFailure(error, "The iterator of sequences threw.");
  }
}

/** Lays sequences end to end in a few typed arrays: cloning millions one by one would crash the tab. */
class Packer {
  readonly #parts: SentSequences["parts"] = [];
  readonly #encoder = new TextEncoder();
  /** The open part is the first `#filled` of `#bytes` and the first `#count` of `#ends`. */
  #bytes: Bytes = new Uint8Array(0);
  #ends: Uint32Array<ArrayBuffer> = new Uint32Array(0);
  #filled = 0;
  #count = 0;
  #totalBytes = 0;
  #totalCount = 0;

  addString(text: string): void {
    this.#makeRoom(text.length);
    let { read, written } = this.#encoder.encodeInto(text, this.#bytes.subarray(this.#filled));
    if (read < text.length) {
      this.#makeRoom(written + (text.length - read) * BYTES_PER_UNIT);
      ({ written } = this.#encoder.encodeInto(text, this.#bytes.subarray(this.#filled)));
    }
    this.#endSequence(written);
  }

  addBytes(bytes: Uint8Array): void {
    checkLength(this.#totalBytes + bytes.length);
    this.#makeRoom(bytes.length);
    this.#bytes.set(bytes, this.#filled);
    this.#endSequence(bytes.length);
  }

  /** Closes the open part, and returns the list of all parts so far, to which a file may be added. */
  flush(): SentSequences["parts"] {
    if (this.#count > 0) {
      const bytes = this.#bytes.subarray(0, this.#filled);
      const ends = this.#ends.subarray(0, this.#count);
      this.#parts.push({ type: "sequences", bytes, ends });
      this.#bytes = this.#bytes.subarray(this.#filled);
      this.#ends = this.#ends.subarray(this.#count);
      this.#filled = this.#count = 0;
    }
    return this.#parts;
  }

  #makeRoom(length: number): void {
    if (this.#filled + length > this.#bytes.length) {
      this.flush();
      const usual = Math.min(FIRST_PART.bytes + this.#totalBytes, LARGEST_PART.bytes);
      this.#bytes = allocate(Uint8Array, Math.max(usual, length));
    }
    if (this.#count === this.#ends.length) {
      this.flush();
      this.#ends = allocate(Uint32Array, Math.min(FIRST_PART.count + this.#totalCount, LARGEST_PART.count));
    }
  }

  #endSequence(length: number): void {
    this.#filled += length;
    this.#ends[this.#count++] = this.#filled;
    this.#totalBytes += length;
    this.#totalCount++;
    checkLength(Math.max(this.#totalBytes, this.#totalCount));
  }
}
