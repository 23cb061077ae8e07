// The Blobs that jobs on threads may read. All threads share the list, because a job hands ranges to its helpers.

import { classOf } from "../../contract/arguments.ts";
import type { BlobRange } from "./messages.ts";

const END_MARK = "the end of a Blob that bbwt reads";

const lent = new Map<number, Blob>();
let lastId = 0;

export function isBlob(value: unknown): value is Blob {
  return ["Blob", "File"].includes(classOf(value));
}

export function lendBlob(blob: Blob): BlobRange {
  lent.set(++lastId, blob);
  return { lentBlob: lastId, start: 0, size: blob.size, name: (blob as Partial<File>).name };
}

export function takeBlobBack({ lentBlob }: BlobRange): void {
  lent.delete(lentBlob);
}

export async function readRange({ lentBlob, start, size }: BlobRange): Promise<ArrayBuffer> {
  const blob = lent.get(lentBlob);
  if (!blob) throw new Error("Its call is over");
  if (start === 0) await checkSize(blob);
  // Bun gives a missing file the size 0, and only reading the Blob itself tells.
  return bytesOf(size === blob.size ? blob : blob.slice(start, start + size));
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
function bytesOf(blob: Blob): Promise<ArrayBuffer> {
  if (blob.arrayBuffer) return blob.arrayBuffer();
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as ArrayBuffer);
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}
