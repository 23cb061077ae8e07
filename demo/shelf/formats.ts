import type { StoredKind } from "bbwt";
import { extensionOf, quoted } from "../text/names.ts";
import { blobOf, type Input } from "./shelf.ts";

/**
 * A `"bare-ebwt"` or a `"false-bwz"` has the name of a format and not its first bytes. `"packed"` is a zip,
 * which a .docx is too, or a PDF.
 */
export type Format = StoredKind | "bare-ebwt" | "false-bwz" | "gzip" | "packed" | "sequences";

/** A format's first bytes, as Latin-1, or its extensions. */
type Clue = { is: Format; start?: RegExp | string; extension?: RegExp };

/** The first that fits decides. A BBWT may start with anything, so its name outranks other programs' signatures. */
const CLUES: Clue[] = [
  { is: "compressed", start: "\x89BWZ" },
  // An index has its version in four bytes, and then its kind.
  { is: "index", start: /^BBWTINDX.{4}\0/s },
  { is: "sequence-index", start: "BBWTINDX" },
  { is: "ebwt", start: "\x89EBWT" },
  { is: "bbwt", extension: /^bbwt$/ },
  { is: "false-bwz", extension: /^bwz$/ },
  { is: "bare-ebwt", extension: /^ebwt$/ },
  { is: "gzip", start: "\x1f\x8b" },
  { is: "packed", start: "PK\x03\x04" },
  { is: "packed", start: "%PDF-" },
  {
    is: "sequences",
    start: /^(\xef\xbb\xbf)?\s*[>@].*[\r\n]+[a-z*-]{20}/i,
    extension: /^(fa|fas|fasta|fna|ffn|faa|fq|fastq)$/,
  },
];
const HEAD_BYTES = 1024;

/** What a file is: by what made it, else by its first bytes and its name. */
export async function formatOf(input: Input): Promise<Format> {
  if (!(input instanceof File) && input.kind !== "file") return input.kind;
  const bytes = await (await blobOf(input)).slice(0, HEAD_BYTES).arrayBuffer();
  const head = String.fromCharCode(...new Uint8Array(bytes));
  const fits = ({ start, extension }: Clue): boolean | undefined =>
    (typeof start === "string" ? head.startsWith(start) : start?.test(head)) ||
    extension?.test(extensionOf(input.name));
  return CLUES.find(fits)?.is ?? "file";
}

export function isIndex(format: Format): boolean {
  return format === "index" || format === "sequence-index";
}

/** For a file that was given to the wrong place. */
const RIGHT_PLACES: Partial<Record<Format, string>> = {
  bbwt: "is a transform. Invert, in Files, gives its content back.",
  compressed: "is compressed. Decompress, in Files, gives its content back.",
  index: "is an index. Search opens it, by itself.",
  "sequence-index": "is an index. Search opens it, by itself.",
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
