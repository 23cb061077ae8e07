import { Gunzip, isGzip } from "./gunzip.ts";
import { EXPANSION_PER_ITEM, FREE_EXPANSION_BYTES, MAX_FILE_BYTES, MAX_GZIP_LAYERS } from "./limits.ts";
import { describeLookalike } from "./lookalikes.ts";
import { Parser } from "./parser.ts";
import type { Place } from "./place.ts";
import type { Records } from "./records.ts";
import { type Sink, Sniffer } from "./sink.ts";
import { detectUtf16, Utf16Decoder } from "./utf16.ts";

/** Refuses a file of more bytes than any collection needs. */
export function checkFileSize(bytes: number, place: Place): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw place.fileError(
    `it is larger than the limit of ${MAX_FILE_BYTES / 2 ** 30} GiB, decompressed. Split it into parts.`,
    "too-large",
  );
}

/** Stops gzip that expands without giving records, long before the limit on its size would. */
function expansionGuard({ sequences }: Records, place: Place): (bytes: number) => void {
  const countItems = () => sequences.bytes.length + sequences.count;
  const itemsBefore = countItems();
  let expanded = 0;
  return (bytes) => {
    expanded += bytes;
    checkFileSize(expanded, place);
    if (expanded <= FREE_EXPANSION_BYTES + EXPANSION_PER_ITEM * (countItems() - itemsBefore)) return;
    throw place.fileError(
      `its decompressed size passes the limit of ${FREE_EXPANSION_BYTES / 2 ** 20} MiB plus ` +
        `${EXPANSION_PER_ITEM} bytes for each letter and record. If it is genuine, pass it decompressed.`,
      "too-large",
    );
  };
}

/** The stages that take one file to `records`: gzip and UTF-16 where its content calls for them, then the parser. */
export function openSequenceFile(records: Records, place: Place, keepCase: boolean): Sink {
  function openText(head: Uint8Array): Sink {
    const lookalike = describeLookalike(head);
    if (lookalike) throw place.fileError(lookalike);
    return new Parser(records, place, keepCase);
  }

  function openBytes(head: Uint8Array, layers: number): Sink {
    if (isGzip(head)) {
      if (layers === MAX_GZIP_LAYERS) {
        throw place.fileError(`it has been gzipped more than ${MAX_GZIP_LAYERS} times. Unpack it first.`);
      }
      const content = new Sniffer((inner) => openBytes(inner, layers + 1));
      return new Gunzip(content, place, expansionGuard(records, place));
    }
    const encoding = describeLookalike(head) ? undefined : detectUtf16(head);
    return encoding ? new Utf16Decoder(encoding, new Sniffer(openText), place) : openText(head);
  }

  return new Sniffer((head) => openBytes(head, 0));
}
