import { classOf, wrongType } from "../contract/arguments.ts";
import { checkLength } from "../contract/limits.ts";
import type { SentSource } from "../contract/protocol.ts";
import type { Bytes, StoredFile } from "../contract/types.ts";
import { allocate } from "../memory/allocate.ts";
import type { Call } from "./call.ts";
import { StreamFeed } from "./stream-feed.ts";

export const SOURCE_TYPES =
  "a Blob, a buffer, a string, a ReadableStream, a FileSystemFileHandle or a StoredFile";

/** Checks the sources of one call and makes them ready for the worker. */
export class SourceSender {
  readonly #call: Call;
  readonly #namespace: string;

  constructor(call: Call, namespace: string) {
    this.#call = call;
    this.#namespace = namespace;
  }

  /** A source that is one text. If it is known to be too long, it is refused before it is touched. */
  text(source: unknown, name = "source"): SentSource {
    return this.#send(source, name, checkLength);
  }

  /** A source of any length, which the worker reads in chunks. */
  file(source: unknown, name = "source"): SentSource {
    return this.#send(source, name, () => {});
  }

  #send(source: unknown, name: string, checkSize: (size: number) => void): SentSource {
    switch (typeOfSource(source)) {
      case "text":
        return { type: "text", text: source as string };
      case "bytes": {
        const view = viewOf(source as ArrayBufferLike | ArrayBufferView, name);
        checkSize(view.length);
        return { type: "bytes", bytes: copyOfBytes(view) };
      }
      case "blob":
        checkSize((source as Blob).size);
        return { type: "blob", blob: source as Blob };
      case "handle":
        return { type: "handle", handle: source as FileSystemFileHandle };
      case "stream": {
        const stream = source as ReadableStream<unknown>;
        if (stream.locked) throw new TypeError(`${name} is a locked stream: something else reads it.`);
        return { type: "stream", stream: this.#call.streams.push(new StreamFeed(stream)) - 1 };
      }
      case "stored":
        return { type: "stored", namespace: this.#namespace, name: (source as StoredFile).name };
      case undefined:
        throw wrongType(name, SOURCE_TYPES, source);
    }
  }
}

/** Which kind of source `value` is, if it is one. */
export function typeOfSource(value: unknown): SentSource["type"] | undefined {
  if (typeof value === "string") return "text";
  if (ArrayBuffer.isView(value)) return "bytes";
  switch (classOf(value)) {
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      return "bytes";
    case "Blob":
    case "File":
      return "blob";
    case "FileSystemFileHandle":
      return "handle";
    case "ReadableStream":
      return "stream";
    case "Object": {
      const { name, size, kind } = value as Partial<StoredFile>;
      if (typeof name === "string" && typeof size === "number" && typeof kind === "string") return "stored";
    }
  }
  return undefined;
}

/** The bytes that a buffer or view covers. A detached one is refused, not taken for an empty text. */
export function viewOf(source: ArrayBufferLike | ArrayBufferView, name: string): Uint8Array {
  try {
    return ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
  } catch (cause) {
    throw new TypeError(`${name} is detached: its buffer was transferred.`, { cause });
  }
}

export function copyOfBytes(view: Uint8Array): Bytes {
  const copy = allocate(Uint8Array, view.length);
  copy.set(view);
  return copy;
}

/** A copy of a `Uint32Array` argument, which the worker may have. */
export function copyOfNumbers(numbers: Uint32Array, name: string): Uint32Array {
  if (classOf(numbers) !== "Uint32Array") throw wrongType(name, "a Uint32Array", numbers);
  const copy = allocate(Uint32Array, numbers.length);
  new Uint8Array(copy.buffer).set(viewOf(numbers, name));
  return copy;
}
