import { checkOptional, classOf, wrongType } from "../../contract/arguments.ts";
import { readFailure } from "../../contract/failures.ts";
import { checkLength } from "../../contract/limits.ts";
import type { SentSample, SentSequences } from "../../contract/protocol.ts";
import type { Bytes, SequenceOptions } from "../../contract/types.ts";
import { refuseWholeFile } from "../../formats/signatures.ts";
import { allocate } from "../../memory/allocate.ts";
import { isOpenIndex, isSample, sampleOf } from "./samples.ts";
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
  const packer = new Packer();
  const addWhole = (source: unknown, name: string): void => {
    if (!isOpenIndex(source)) packer.flush().push(send.file(source, name));
    else {
      // It is asked for now, so that it is the index as the caller passed it. If the call fails first, nobody waits.
      const file = source.toBlob();
      file.catch(() => {});
      packer.flush().push(send.later(() => file));
    }
  };

  /** With `meet`, which hears of each item before it is added, the items of an iterable may be samples. */
  const add = (
    source: unknown,
    name: string,
    meet?: (item: unknown, index: number, isLiteral: boolean) => void,
  ): void => {
    if (isOpenIndex(source) || typeOfSource(source)) {
      addWhole(source, name);
      return;
    }
    if (typeof (source as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] !== "function") {
      throw wrongType(name, `an iterable, ${SOURCE_TYPES}`, source);
    }
    let index = 0;
    const nameOfItem = (): string => `${name}[${index}]`;
    forEach(source as Iterable<unknown>, (item) => {
      const isLiteral =
        typeof item === "string" || item instanceof Uint8Array || classOf(item) === "Uint8Array";
      meet?.(item, index, isLiteral);
      if (isLiteral && !options?.raw) refuseWholeFile(item as string | Uint8Array, nameOfItem);
      if (typeof item === "string") packer.addString(item);
      else if (item instanceof Uint8Array && item.length > 0) packer.addBytes(item);
      else if (isLiteral) packer.addBytes(viewOf(item as Bytes, nameOfItem()));
      else if (meet && isSample(item)) add(item.source, `${nameOfItem()}.source`);
      else addWhole(item, nameOfItem());
      index++;
    });
  };

  const samples: SentSample[] = [];
  const endSample = (): void => {
    if (samples.length > 0) samples[samples.length - 1].end = packer.flush().length;
  };
  let followsLiteral = false;
  add(sequences, "sequences", (item, index, isLiteral) => {
    if (isLiteral && followsLiteral) return;
    followsLiteral = isLiteral;
    endSample();
    samples.push({ ...sampleOf(item, index), end: 0 });
  });
  endSample();
  const areAllLiteral = followsLiteral && samples.length === 1;
  return { parts: packer.flush(), samples: areAllLiteral ? [] : samples, ...settings };
}

function settingsOf({
  keepCase,
  names = "word",
  raw,
}: SequenceOptions): Omit<SentSequences, "parts" | "samples"> {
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
