import { readFailure } from "../../lib/contract/failures.ts";
import { release } from "../../lib/contract/memory.ts";

export const CHUNK_BYTES = 1 << 22;

/** Throws the error of a file that could not be read. */
export function fileFailure(cause: unknown): never {
  throw readFailure(cause, "If the file was changed, moved or deleted, pick it again.");
}

export async function* blobChunks(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < blob.size; start += CHUNK_BYTES) {
    const chunk = new Uint8Array(
      await blob
        .slice(start, start + CHUNK_BYTES)
        .arrayBuffer()
        .catch(fileFailure),
    );
    yield chunk;
    release(chunk);
  }
}
