import { classOf, wrongType } from "../../contract/arguments.ts";
import { fileFailure } from "../../contract/failures.ts";
import { checkLength } from "../../contract/limits.ts";
import type { SentSource } from "../../contract/protocol.ts";
import type { StoredFile } from "../../contract/types.ts";
import { allocate } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import type { Call } from "../workers/call.ts";
import { Pace, SOURCE_PATIENCE_MS } from "../workers/pace.ts";
import { bodyOf, type ChunkReader, lengthOfBody, readerOfIterable, readerOfStream } from "./chunk-sources.ts";
import { StreamFeed } from "./stream-feed.ts";
import { producerOf } from "./stream-outlet.ts";

export const SOURCE_TYPES =
  "a Blob, a buffer, a string, a ReadableStream, a Response, an async iterable of bytes, a FileSystemFileHandle or a StoredFile";

/** The file that the client's pending writes will leave under a name. There is no promise if it never wrote. */
type PendingFile = (name: string) => Promise<File | undefined> | undefined;

/** Checks the sources of one call and makes them ready for the worker. */
export class SourceSender {
  readonly #call: Call;
  readonly #namespace: string;
  readonly #pendingFile: PendingFile;

  constructor(call: Call, namespace: string, pendingFile: PendingFile) {
    this.#pendingFile = pendingFile;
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

  /** The file under `name`, as the client's earlier writes leave it. */
  stored(name: string): SentSource {
    const sent: SentSource = { type: "stored", namespace: this.#namespace, name };
    const pending = this.#pendingFile(name);
    if (!pending) return sent;
    const pace = new Pace(SOURCE_PATIENCE_MS);
    this.#call.paces.push(pace);
    this.#call.beforeJob(async () => {
      pace.wait();
      const file = await pending;
      pace.end();
      if (file) replaceWithBlob(sent, file);
    });
    return sent;
  }

  #send(source: unknown, name: string, checkSize: (size: number) => void): SentSource {
    switch (typeOfSource(source)) {
      case "text":
        return { type: "text", text: source as string };
      case "bytes": {
        const view = viewOf(source as ArrayBufferLike | ArrayBufferView, name);
        checkSize(view.length);
        return { type: "bytes", bytes: copyOf(view) };
      }
      case "blob":
        checkSize((source as Blob).size);
        return { type: "blob", blob: source as Blob };
      case "handle":
        return this.#handle(source as FileSystemFileHandle);
      case "stream":
        return this.#stream(source as ReadableStream<unknown>, name);
      case "response": {
        const body = bodyOf(source as Response, name);
        return body ? this.#stream(body, name, lengthOfBody(source as Response)) : { type: "text", text: "" };
      }
      case "iterable":
        return this.#feed(readerOfIterable(source as AsyncIterable<unknown>));
      case "stored":
        return this.stored((source as StoredFile).name);
      case undefined:
        throw wrongType(name, SOURCE_TYPES, source);
    }
  }

  /** WebKit cannot post a handle, so there the page asks it for its file. */
  #handle(handle: FileSystemFileHandle): SentSource {
    const sent: SentSource = { type: "handle", handle };
    if (!canBePosted(handle)) {
      this.#call.beforeJob(async () => replaceWithBlob(sent, await handle.getFile().catch(fileFailure)));
    }
    return sent;
  }

  #stream(stream: ReadableStream<unknown>, name: string, length?: number): SentSource {
    const sent = this.#feed(readerOfStream(stream, name), length);
    const producer = producerOf(stream);
    if (producer) producer.consumer = this.#call;
    return sent;
  }

  #feed(reader: ChunkReader, length?: number): SentSource {
    const { streams, paces, sizeHint = length } = this.#call;
    const feed = new StreamFeed(reader);
    paces.push(feed.pace);
    return { type: "stream", stream: streams.push(feed) - 1, sizeHint };
  }
}

/** Changes a source in place, because it is already among its job's arguments. */
function replaceWithBlob(sent: SentSource, blob: Blob): void {
  Object.assign(sent, { type: "blob", blob, handle: undefined });
}

function canBePosted(handle: FileSystemFileHandle): boolean {
  try {
    return classOf(structuredClone(handle)) === classOf(handle);
  } catch {
    return false;
  }
}

/** Which kind of source `value` is, if it is one. */
export function typeOfSource(value: unknown): SentSource["type"] | "response" | "iterable" | undefined {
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
    case "Response":
      return "response";
    case "Object": {
      const { name, size, kind } = value as Partial<StoredFile>;
      if (typeof name === "string" && typeof size === "number" && typeof kind === "string") return "stored";
    }
  }
  // What can be iterated both ways is a list of sequences.
  const object = Object(value);
  return Symbol.asyncIterator in object && !(Symbol.iterator in object) ? "iterable" : undefined;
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
  const copy = allocate(Uint32Array, numbers.length);
  new Uint8Array(copy.buffer).set(viewOf(numbers, name));
  return copy;
}
