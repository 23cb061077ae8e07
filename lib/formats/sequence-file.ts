import { getBOMEncoding } from "@exodus/bytes/encoding-browser.js";
import { type EbwtCounts, type EbwtFile, isEbwtFile } from "./ebwt-file.ts";
import { ebwtFileReader } from "./ebwt-file-reader.ts";
import { Gunzip, isGzip } from "./gunzip.ts";
import { formatOf } from "./identify.ts";
import { EXPANSION_PER_ITEM, FREE_EXPANSION_BYTES, MAX_FILE_BYTES, MAX_GZIP_LAYERS } from "./limits.ts";
import { refuseLookalike } from "./lookalikes.ts";
import { Place } from "./place.ts";
import { type Content, indexGatherer, type Sink, sniffer, transcoder } from "./sink.ts";

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The name is for error messages. */
export interface About {
  readonly name?: string | undefined;
  readonly size?: number;
}

/** Whoever takes a file. */
interface Target {
  /** The most that gzip may expand to, if not `MAX_FILE_BYTES`. */
  maxBytes?: number;
  /** Hears what an eBWT file holds before that is read, and throws to refuse it. */
  admitEbwt?: ((counts: EbwtCounts) => void) | undefined;
  /** The same for the bytes of a sequence index. Without this, an index is refused. */
  admitIndex?: ((bytes: number) => void) | undefined;
  /** Without this, only an eBWT file will do. */
  text?: {
    /** Gives the sink for the text, as UTF-8. */
    open(): Sink;
    /** The letters and records that have been gathered from text. */
    countItems(): number;
  };
}

/** Reads a file that has to be an eBWT file. */
export async function readEbwtFile(
  chunks: Chunks,
  about: About = {},
  admitEbwt?: Target["admitEbwt"],
): Promise<EbwtFile> {
  const place = new Place(about.name);
  return (await readFile(chunks, place, openStages(place, about.size, { admitEbwt }))) as EbwtFile;
}

/** Passes a whole file to its stages. A chunk is finished with before the next is asked for. */
export async function readFile(chunks: Chunks, place: Place, file: Sink): Promise<Content> {
  let read = 0;
  for await (const chunk of chunks) {
    read += chunk.length;
    checkFileSize(read, place);
    file.write(chunk);
  }
  return file.end();
}

/** The stages that a file's content calls for. */
export function openStages(
  place: Place,
  size: number | undefined,
  { admitEbwt, admitIndex, text, maxBytes }: Target,
): Sink {
  checkFileSize(size ?? 0, place);
  const itemsBefore = text?.countItems() ?? 0;
  let isAdmitted = false;

  function openBytes(head: Uint8Array, layers: number): Sink {
    if (isGzip(head)) return openGzip(layers);
    if (isEbwtFile(head)) {
      isAdmitted = true;
      return ebwtFileReader(head, place, layers === 0 ? size : undefined, admitEbwt);
    }
    if (admitIndex && formatOf(head) === "sequence-index") {
      isAdmitted = true;
      return indexGatherer(layers === 0 ? size : undefined, admitIndex);
    }
    if (!text) {
      throw place.foreignError(
        "it is not an eBWT file. Open one that store.ebwt or toEbwtFile wrote, or pass FASTA and FASTQ to ebwt.",
      );
    }
    const openText = (start: Uint8Array): Sink => {
      refuseLookalike(start, place);
      return text.open();
    };
    refuseLookalike(head, place);
    const encoding = getBOMEncoding(head) ?? "utf-8";
    return encoding === "utf-8" ? text.open() : transcoder(encoding, sniffer(openText), place);
  }

  function openGzip(layers: number): Sink {
    if (layers === MAX_GZIP_LAYERS) {
      throw place.fileError(`it has been gzipped more than ${MAX_GZIP_LAYERS} times. Unpack it first.`);
    }
    let expanded = 0;
    return new Gunzip(
      sniffer((head) => openBytes(head, layers + 1)),
      place,
      (bytes) => {
        expanded += bytes;
        checkFileSize(expanded, place, maxBytes);
        // The bytes of an eBWT or an index have been admitted, and no more are taken.
        if (!isAdmitted) checkExpansion(expanded, (text?.countItems() ?? 0) - itemsBefore, place);
      },
    );
  }

  return sniffer((head) => openBytes(head, 0));
}

/** Refuses a file of more bytes than any collection needs. */
export function checkFileSize(bytes: number, place: Place, maxBytes = MAX_FILE_BYTES): void {
  if (bytes <= maxBytes) return;
  throw place.fileError(
    `it is larger than the limit of ${maxBytes / 2 ** 30} GiB, decompressed. Split it into parts.`,
    "too-large",
  );
}

/** Stops gzip that expands without giving letters or records, long before the limit on its size would. */
function checkExpansion(bytes: number, items: number, place: Place): void {
  if (bytes <= FREE_EXPANSION_BYTES + EXPANSION_PER_ITEM * items) return;
  throw place.fileError(
    `its decompressed size passes the limit of ${FREE_EXPANSION_BYTES / 2 ** 20} MiB plus ` +
      `${EXPANSION_PER_ITEM} bytes for each letter and record. If it is genuine, pass it decompressed.`,
    "too-large",
  );
}
