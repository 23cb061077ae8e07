const CHUNK_BYTES = 8 * 2 ** 20;

/** A blob takes no single part over 2 GiB, so this gives it many. */
export function toBlob(bytes: Uint8Array<ArrayBuffer>): Promise<Blob> {
  const parts = [];
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) parts.push(bytes.subarray(at, at + CHUNK_BYTES));
  return whenReadable(new Blob(parts));
}

/** Chromium fetches a large blob's bytes from this worker later. It can be read once it has them all. */
export async function whenReadable(blob: Blob): Promise<Blob> {
  await blob.slice(-1).arrayBuffer();
  return blob;
}

async function readChunk(blob: Blob, start: number): Promise<Uint8Array> {
  return new Uint8Array(await blob.slice(start, start + CHUNK_BYTES).arrayBuffer());
}

/** The first offset at which two blobs differ or only one has a byte, or `undefined` if they are equal. */
export async function firstDifference(
  a: Blob,
  b: Blob,
  report: (fraction: number) => void,
): Promise<number | undefined> {
  const size = Math.max(a.size, b.size);
  for (let start = 0; start < size; start += CHUNK_BYTES) {
    report(start / size);
    const [left, right] = await Promise.all([readChunk(a, start), readChunk(b, start)]);
    const shared = Math.min(left.length, right.length);
    let at = 0;
    while (at < shared && left[at] === right[at]) at++;
    if (at < Math.min(CHUNK_BYTES, size - start)) return start + at;
  }
  return undefined;
}
