import { legacyHookDecode } from "@exodus/bytes/encoding-browser.js";
import { isBlob, wrongType } from "../../contract/arguments.ts";
import { fileFailure } from "../../contract/failures.ts";
import { join } from "../../memory/arrays.ts";
import { inflateInto, isGzip } from "../gunzip.ts";
import { Place } from "../place.ts";

/** A list becomes strings and objects, and running out of ordinary heap cannot be caught. */
const MAX_LIST_BYTES = 128 * 2 ** 20;

/** The text of a file for `parsePatterns`: UTF-8, or UTF-16 with a byte order mark, gzipped or not. */
export async function readPatternText(file: Blob): Promise<string> {
  if (!isBlob(file)) throw wrongType("file", "a Blob", file);
  const place = new Place((file as Partial<File>).name);
  const checkSize = (size: number): void => {
    if (size <= MAX_LIST_BYTES) return;
    const cause = `a list of patterns is limited to ${MAX_LIST_BYTES / 2 ** 20} MiB. Split it into parts.`;
    throw place.fileError(cause, "too-large");
  };
  checkSize(file.size);
  const bytes = new Uint8Array(await file.arrayBuffer().catch(fileFailure));
  const inflated: Uint8Array[] = [];
  if (isGzip(bytes)) inflateInto(inflated, bytes, place, checkSize);
  const text = legacyHookDecode(isGzip(bytes) ? join(inflated) : bytes);
  if (!text.includes("\0")) return text;
  throw place.fileError(
    "it holds zero bytes, so it is not plain text, or is UTF-16 without a byte order mark. Save it as text or CSV in UTF-8.",
  );
}
