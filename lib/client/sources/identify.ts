import type { SentSource } from "../../contract/protocol.ts";
import type { Bytes } from "../../contract/types.ts";
import { type FileIdentity, identifyFile, identifyHead } from "../../formats/identify.ts";
import { HEAD_BYTES } from "../../formats/signatures.ts";
import { join } from "../../memory/arrays.ts";
import { readSlice } from "../../platform/blobs.ts";
import type { Call } from "../workers/call.ts";
import type { StreamFeed } from "./stream-feed.ts";

/** Runs on the page, so that it needs no worker. */
export async function identify(call: Call, source: SentSource): Promise<FileIdentity> {
  if (source.type === "stream") return identifyHead(await headOf(call.streams[source.stream]));
  if (source.type === "text") return identifyHead(new TextEncoder().encode(source.text.slice(0, HEAD_BYTES)));
  if (source.type === "bytes")
    return identifyFile({
      size: source.bytes.length,
      read: (at, length) => source.bytes.subarray(at, at + length),
    });
  const blob = source.type === "blob" ? source.blob : await call.files[source.file as number]();
  return identifyFile({ size: blob.size, read: (at, length) => readSlice(blob, at, length) });
}

async function headOf(feed: StreamFeed): Promise<Bytes> {
  const chunks: Bytes[] = [];
  for (let size = 0; size < HEAD_BYTES; ) {
    const chunk = await feed.pull();
    if (!chunk) break;
    chunks.push(chunk.slice(0, HEAD_BYTES - size));
    size += chunk.length;
  }
  feed.cancel(undefined);
  return join(chunks);
}
