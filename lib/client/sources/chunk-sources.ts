// The sources that give their bytes in chunks, once, each as the one kind of reader that a feed needs.

import { BbwtError } from "../../contract/errors.ts";

export interface ChunkReader {
  read(): Promise<{ done?: boolean | undefined; value?: unknown }>;
  /** Tells the producer to stop, and ends a pending read. */
  cancel(reason: unknown): Promise<unknown>;
  releaseLock?(): void;
}

/** What Node's streams have beside their iterator. */
interface NodeStream {
  on(event: "error", listener: () => void): void;
  destroy(): void;
}

/** The types of content that servers commonly encode. */
const TEXT_TYPE = /^text\/|json|javascript|xml/i;

export function readerOfStream(stream: ReadableStream<unknown>, name: string): ChunkReader {
  if (stream.locked) throw new TypeError(`${name} is a locked stream: something else reads it.`);
  return stream.getReader();
}

export function readerOfIterable(iterable: AsyncIterable<unknown>): ChunkReader {
  // Until its first read, a Node stream's iterator neither hears of an error, which would end the
  // process, nor closes the stream.
  const stream = "on" in iterable && "destroy" in iterable ? (iterable as NodeStream) : undefined;
  stream?.on("error", () => {});
  let iterator: AsyncIterator<unknown> | undefined;
  const iterate = (): AsyncIterator<unknown> => (iterator ??= iterable[Symbol.asyncIterator]());
  // A generator hears of `return` only when it next yields, which a silent one never does.
  let endRead: ((result: { done: true }) => void) | undefined;
  return {
    read: () =>
      new Promise((resolve, reject) => {
        endRead = resolve;
        Promise.resolve(iterate().next()).then(resolve, reject);
      }),
    async cancel() {
      endRead?.({ done: true });
      await (stream ? stream.destroy() : iterate().return?.());
    },
  };
}

/** The body of a response that is `ok`, if it has one. */
export function bodyOf(response: Response, name: string): ReadableStream<unknown> | null {
  if (!response.ok) {
    response.body?.cancel().catch(() => {});
    const advice =
      response.status === 0
        ? "If it is from another origin, fetch it with CORS."
        : "Check the address, or fetch it again.";
    throw new BbwtError("io", `${name} is a response with the status ${response.status}. ${advice}`);
  }
  if (response.bodyUsed) throw new TypeError(`${name} is a response whose body has been read.`);
  return response.body;
}

/**
 * The length of a response's body, if its headers tell. Content-Length counts the bytes before they are
 * decoded, and another origin shows that header but hides Content-Encoding.
 */
export function lengthOfBody({ headers, type }: Response): number | undefined {
  const encoding = headers.get("content-encoding");
  const mayBeEncoded = encoding
    ? encoding.toLowerCase() !== "identity"
    : type === "cors" && TEXT_TYPE.test(headers.get("content-type") ?? "");
  const length = Number(headers.get("content-length"));
  return !mayBeEncoded && Number.isSafeInteger(length) && length > 0 ? length : undefined;
}
