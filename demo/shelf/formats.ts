import type { FileFormat, StoredKind } from "bbwt";
import { client } from "../client.ts";
import { extensionOf, quoted } from "../text/names.ts";
import { blobOf, type Input } from "./shelf.ts";

/**
 * A `"bare-ebwt"` or a `"false-bwz"` has the name of a format and not its first bytes. `"packed"` is a zip,
 * which a .docx is too, or a PDF.
 */
export type Format =
  StoredKind | Exclude<FileFormat, "other"> | "bare-ebwt" | "false-bwz" | "gzip" | "packed";

/** Enough to tell a format. With all of an archive, `identify` would also add up its blocks. */
const HEAD_BYTES = 2 ** 16;
const SIGNED: Format[] = ["compressed", "index", "sequence-index", "ebwt"];
/** For a file with no signature of the app's. A BBWT may start with anything, so these outrank other signs. */
const BY_EXTENSION = new Map<string, Format>([
  ["bbwt", "bbwt"],
  ["bwz", "false-bwz"],
  ["ebwt", "bare-ebwt"],
]);

/** What a file is: by what made it, else by its first bytes and its name. Gzipped sequences are sequences. */
export async function formatOf(input: Input): Promise<Format> {
  if (!(input instanceof File) && input.kind !== "file") return input.kind;
  const head = (await blobOf(input)).slice(0, HEAD_BYTES);
  const { format, gzipped } = await client.identify(head);
  if (format !== "other" && SIGNED.includes(format) && (!gzipped || format === "ebwt")) return format;
  const named = BY_EXTENSION.get(extensionOf(input.name));
  if (named) return named;
  if (format === "fasta" || format === "fastq") return format;
  if (gzipped) return "gzip";
  return /^(PK\p{Cc}{2}|%PDF-)/u.test(await head.slice(0, 5).text()) ? "packed" : "file";
}

export async function isGzipped(input: Input): Promise<boolean> {
  return (await client.identify((await blobOf(input)).slice(0, HEAD_BYTES))).gzipped;
}

export function isIndex(format: Format): boolean {
  return format === "index" || format === "sequence-index";
}

/** For a file that was given to the wrong place. */
const RIGHT_PLACES: Partial<Record<Format, string>> = {
  bbwt: "is a transform. Invert, in Files, gives its content back.",
  compressed: "is compressed. Decompress, in Files, gives its content back.",
  index: "is an index. Search opens it, by itself.",
  "sequence-index": "is an index. Search opens it.",
  ebwt: "is a collection. Sequences opens it, and Search can index its records.",
  "false-bwz":
    "is not a file that Compress made, in spite of its name: it does not start as those do. It may be a zip or another format, or have lost its start.",
  "bare-ebwt":
    "is not a collection that the app can open. Either it is damaged, or it has only an eBWT’s letters, as cais writes them.",
};

/** Throws, with where to take it, if one of the inputs is in a format of the app's that is not `accepted`. */
export async function refuseOwnFormats(inputs: Input[], accepted: Format[] = []): Promise<void> {
  for (const input of inputs) {
    const format = await formatOf(input);
    if (RIGHT_PLACES[format] && !accepted.includes(format)) {
      throw new Error(`${quoted(input.name)} ${RIGHT_PLACES[format]}`);
    }
  }
}
