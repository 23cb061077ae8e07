import { fileFailure } from "../contract/failures.ts";
import type { SentSource } from "../contract/protocol.ts";
import type { Bytes } from "../contract/types.ts";
import { nodeProcess } from "./node.ts";

const END_MARK = "the end of a Blob that bbwt reads";

/**
 * A call's file number `file`, for a worker. A Blob cannot go to a thread: Node's from a file is tied to the thread
 * that opened it, and jsdom's is no Blob to Node. So there it stays with the client, and the thread asks for bytes.
 */
export function sendBlob(blob: Blob, file: number): SentSource {
  if (!nodeProcess()) return { type: "blob", blob };
  return { type: "range", file, start: 0, size: blob.size, name: (blob as Partial<File>).name };
}

/** What a thread asks for. */
export async function readRange(blob: Blob, start: number, size: number): Promise<Bytes> {
  if (start === 0) await checkSize(blob).catch(fileFailure);
  return readSlice(blob, start, size);
}

export async function readSlice(blob: Blob, start: number, size: number): Promise<Bytes> {
  const buffer = await bufferOf(sliceOf(blob, start, size)).catch(fileFailure);
  return buffer.byteLength === size ? new Uint8Array(buffer) : fileFailure(endedEarly());
}

/** Chromium and Bun give a missing file the size 0, and only reading the Blob itself tells. */
export function sliceOf(blob: Blob, start: number, size: number): Blob {
  return size === blob.size ? blob : blob.slice(start, start + size);
}

export function endedEarly(): DOMException {
  return new DOMException("The file is not as long as it was", "NotReadableError");
}

/** Node's `fs.openAsBlob` gives a file's size modulo 2^32. Then what follows the Blob is more of the file. */
async function checkSize(blob: Blob): Promise<void> {
  const { getBuiltinModule, versions } = globalThis.process;
  const { Blob: NodeBlob } = getBuiltinModule("buffer");
  if (!(blob instanceof NodeBlob) || versions.bun || versions.deno) return;
  if ((await new NodeBlob([blob, END_MARK]).slice(blob.size).text()) === END_MARK) return;
  throw new Error("This Node cannot make a Blob of 4 GiB or more: pass fs.createReadStream(path)");
}

/** Before version 28, jsdom's Blobs have no `arrayBuffer`. */
function bufferOf(blob: Blob): Promise<ArrayBuffer> {
  if (blob.arrayBuffer) return blob.arrayBuffer();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

/**
 * A reader that fills our own buffers from a Blob, where that is possible and keeps pace with us.
 * WebKit loads a whole Blob as soon as its stream is made, so there it must not even be tried.
 */
export function byobReaderOf(blob: Blob): ReadableStreamBYOBReader | undefined {
  // Only WebKit's errors have a `line`. Its user agent string may say anything.
  if ("line" in new Error()) return undefined;
  try {
    return blob.stream().getReader({ mode: "byob" });
  } catch {
    return undefined;
  }
}
