import CRC32 from "crc-32";
import { chunksIn } from "./arrays.ts";

/** V8 can stay in its interpreter for the whole of one long call, which then takes fifteen times as long. */
const CALL_BYTES = 1 << 16;

/** The CRC-32 of `bytes`, after the bytes whose CRC-32 is `before`. */
export function checksum(bytes: Uint8Array, before = 0): number {
  let crc = before;
  for (const chunk of chunksIn(bytes, CALL_BYTES)) crc = CRC32.buf(chunk, crc);
  return crc >>> 0;
}
