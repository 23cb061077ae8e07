import { legacyHookDecode } from "@exodus/bytes/encoding-browser.js";
import { classOf, wrongType } from "../../contract/arguments.ts";
import { fileFailure } from "../../contract/failures.ts";
import { join } from "../../memory/arrays.ts";
import { Gunzip, isGzip } from "../gunzip.ts";
import { Place } from "../place.ts";

/** A list becomes strings and objects, and running out of ordinary heap cannot be caught. */
const MAX_LIST_BYTES = 128 * 2 ** 20;

/** The text of a file for `parsePatterns`: UTF-8, or UTF-16 with a byte order mark, gzipped or not. */
export async function readPatternText(file: Blob): Promise<string> {
  if (!["Blob", "File"].includes(classOf(file))) throw wrongType("file", "a Blob", file);
  const place = new Place((file as Partial<File>).name);
  const checkSize = (size: number): void => {
    if (size <= MAX_LIST_BYTES) return;
    const cause = `a list of patterns is limited to ${MAX_LIST_BYTES / 2 ** 20} MiB. Split it into parts.`;
    throw place.fileError(cause, "too-large");
  };
  checkSize(file.size);
  const bytes = new Uint8Array(await file.arrayBuffer().catch(fileFailure));
  const text = legacyHookDecode(isGzip(bytes) ? inflated(bytes, place, checkSize) : bytes);
  if (!text.includes("\0")) return text;
  throw place.fileError(
    "it holds zero bytes, so it is not plain text, or is UTF-16 without a byte order mark. Save it as text or CSV in UTF-8.",
  );
}

function inflated(bytes: Uint8Array, place: Place, checkSize: (size: number) => void): Uint8Array {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  const gunzip = new Gunzip(
    { write: (chunk) => chunks.push(chunk.slice()), end: () => "fasta" },
    place,
    (step) => {
      size += step;
      checkSize(size);
    },
  );
  gunzip.write(bytes);
  gunzip.end();
  return join(chunks);
}
