// Filling a draft, in a worker.

import type { ByteFile } from "../contract/io.ts";
import type { Draft } from "../contract/protocol.ts";
import { type Report, silent } from "../contract/report.ts";
import { DOM_BUFFER_BYTES } from "../memory/allocate.ts";
import { Access } from "./access.ts";
import { Folder } from "./folder.ts";

/** `write` throws on views over 2 GiB, and pieces let progress be told. */
const PIECE_BYTES = 1 << 23;

/** Adds bytes at the end of the draft. They may be reused as soon as it returns. */
export type Append = (bytes: Uint8Array, report?: Report) => void;

/** Claims the quota for the size that a draft is expected to reach, as `reserveDraft` does for one that is not open. */
export type Claim = (size: number) => void;

/** Claims quota for a draft, so that a result that cannot be kept is refused before it is computed. */
export function reserveDraft(draft: Draft, size: number): Promise<void> {
  return withAccess(draft, async (access) => void access.resize(size));
}

/** Has `fill` make a draft of `size` bytes in any order, flushes it to disk, and returns its size. */
export function fillDraft(
  draft: Draft,
  size: number,
  fill: (file: ByteFile) => Promise<void>,
): Promise<number> {
  return withAccess(draft, async (access) => {
    await fill(access.resize(size));
    access.flush();
    return size;
  });
}

/** Fills a draft with what `produce` appends, flushes it to disk, and returns its size. */
export function writeDraft(
  draft: Draft,
  produce: (append: Append, claim: Claim) => void | Promise<void>,
): Promise<number> {
  return withAccess(draft, async (access) => {
    let size = 0;
    const append: Append = (bytes, report = silent) => {
      let done = 0;
      for (const piece of piecesOf(bytes)) {
        access.write(piece, size);
        size += piece.length;
        done += piece.length;
        report(done / bytes.length, "writing");
      }
    };
    await produce(append, (expected) => access.resize(expected));
    access.resize(size);
    access.flush();
    return size;
  });
}

/** Each piece is valid only until the next one is asked for. */
function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  const isCopied = bytes.buffer.byteLength > DOM_BUFFER_BYTES;
  const copy = isCopied ? new Uint8Array(Math.min(bytes.length, PIECE_BYTES)) : undefined;
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES);
    copy?.set(piece);
    yield copy?.subarray(0, piece.length) ?? piece;
  }
}

async function withAccess<T>(draft: Draft, use: (access: Access) => Promise<T>): Promise<T> {
  const handle = await (await Folder.of(draft.namespace)).file(draft.id, { create: false });
  const access = await Access.open(handle);
  try {
    return await use(access);
  } finally {
    await access.close();
  }
}
