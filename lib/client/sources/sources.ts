import { checkName, classOf, wrongType } from "../../contract/arguments.ts";
import { fileFailure } from "../../contract/failures.ts";
import { checkLength } from "../../contract/limits.ts";
import type { SentSource } from "../../contract/protocol.ts";
import type { StoredFile } from "../../contract/types.ts";
import { copyOf } from "../../memory/arrays.ts";
import { nodeProcess } from "../../platform/node.ts";
import type { Call } from "../workers/call.ts";
import { bodyOf, type ChunkReader, lengthOfBody, readerOfIterable, readerOfStream } from "./chunk-sources.ts";
import { StreamFeed } from "./stream-feed.ts";

export const SOURCE_TYPES =
  "a Blob, a buffer, a string, a ReadableStream, a Response, an async iterable of bytes, a FileSystemFileHandle or a StoredFile";

/** Gives a read of a stored file its place among the client's writes, and then the function that waits for the file. */
type ReadStored = (name: string) => Promise<() => Promise<File>>;

/** Checks the sources of one call and makes them ready for the worker. */
export class SourceSender {
  readonly #call: Call;
  readonly #readStored: ReadStored;
  readonly #stored = new Map<string, SentSource>();

  constructor(call: Call, readStored: ReadStored) {
    this.#call = call;
    this.#readStored = readStored;
  }

  /** A source that is one text. If it is known to be too long, it is refused before it is touched. */
  text(source: unknown, name = "source"): SentSource {
    return this.#send(source, name, checkLength);
  }

  /** A source of any length, which the worker reads in chunks. */
  file(source: unknown, name = "source"): SentSource {
    return this.#send(source, name, () => {});
  }

  /** A file that some calls also take by its name in the store. */
  fileOrName(source: unknown): SentSource {
    if (typeof source !== "string") return this.file(source, "file");
    checkName(source, "name");
    return this.#storedFile(source);
  }

  /** A file that the call has to wait for. `get` runs once, before the call takes a turn. */
  later(get: () => Promise<Blob>): SentSource {
    const sent = this.#given(get);
    this.#call.waits.push(this.#call.files[sent.file]);
    return sent;
  }

  /** A file that stays with the client. `get` runs once, when the job first reads it. */
  #given(get: () => Promise<Blob>): SentSource & { type: "file" } {
    let file: Promise<Blob> | undefined;
    return { type: "file", file: this.#call.files.push(() => (file ??= get())) - 1 };
  }

  #storedFile(name: string): SentSource {
    const known = this.#stored.get(name);
    if (known) return known;
    const reading = this.#readStored(name);
    reading.catch((error: unknown) => this.#call.stop(error));
    const sent = this.later(async () => (await reading)());
    this.#stored.set(name, sent);
    return sent;
  }

  #send(source: unknown, name: string, checkSize: (size: number) => void): SentSource {
    switch (typeOfSource(source)) {
      case "String":
        return { type: "text", text: source as string };
      case "ArrayBuffer":
      case "SharedArrayBuffer": {
        const view = viewOf(source as ArrayBufferLike | ArrayBufferView, name);
        checkSize(view.length);
        return { type: "bytes", bytes: copyOf(view) };
      }
      case "Blob":
      case "File":
        checkSize((source as Blob).size);
        return nodeProcess()
          ? this.#given(async () => source as Blob)
          : { type: "blob", blob: source as Blob };
      case "FileSystemFileHandle":
        // WebKit cannot post a handle.
        return this.#given(() => (source as FileSystemFileHandle).getFile().catch(fileFailure));
      case "ReadableStream":
        return this.#feed(readerOfStream(source as ReadableStream<unknown>, name));
      case "Response": {
        const body = bodyOf(source as Response, name);
        if (!body) return { type: "text", text: "" };
        return this.#feed(readerOfStream(body, name), lengthOfBody(source as Response));
      }
      case "AsyncIterable":
        return this.#feed(readerOfIterable(source as AsyncIterable<unknown>));
      case "StoredFile":
        return this.#storedFile((source as StoredFile).name);
      default:
        throw wrongType(name, SOURCE_TYPES, source);
    }
  }

  #feed(reader: ChunkReader, length?: number): SentSource {
    const { streams, sizeHint = length } = this.#call;
    return { type: "stream", stream: streams.push(new StreamFeed(reader)) - 1, sizeHint };
  }
}

const SOURCE_CLASS = /^((Shared)?ArrayBuffer|Blob|File|FileSystemFileHandle|ReadableStream|Response)$/;

/** Which kind of source `value` is, if it is one. */
export function typeOfSource(value: unknown): string | undefined {
  if (typeof value === "string") return "String";
  if (ArrayBuffer.isView(value)) return "ArrayBuffer";
  if (SOURCE_CLASS.test(classOf(value))) return classOf(value);
  const { name, size, kind } = classOf(value) === "Object" ? (value as Partial<StoredFile>) : {};
  if (typeof name === "string" && typeof size === "number" && typeof kind === "string") return "StoredFile";
  // What can be iterated both ways is a list of sequences.
  const object = Object(value);
  return Symbol.asyncIterator in object && !(Symbol.iterator in object) ? "AsyncIterable" : undefined;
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

/** A copy of a `Uint32Array` argument, which the worker may have. */
export function copyOfNumbers(numbers: Uint32Array, name: string): Uint32Array {
  if (classOf(numbers) !== "Uint32Array") throw wrongType(name, "a Uint32Array", numbers);
  return new Uint32Array(copyOf(viewOf(numbers, name)).buffer);
}
