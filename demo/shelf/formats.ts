import type { StoredKind } from "bbwt";
import { extensionOf, quoted } from "../text/names.ts";
import { blobOf, type Input } from "./shelf.ts";

export type Format = StoredKind | "gzip";

/** How the files start. An index has its version in four bytes, and then its kind. */
const SIGNATURES: [RegExp | string, Format][] = [
  ["\x89BWZ", "compressed"],
  [/^BBWTINDX.{4}\0/s, "index"],
  ["BBWTINDX", "sequence-index"],
  ["\x89EBWT", "ebwt"],
  ["\x1f\x8b", "gzip"],
];
const SIGNATURE_BYTES = 16;

/** A BBWT has no signature, and a damaged archive may have lost its own. */
const BY_EXTENSION: Partial<Record<string, Format>> = { bbwt: "bbwt", bwz: "compressed" };

/** What a file is: by what made it, else by its first bytes, else by its name. */
export async function formatOf(input: Input): Promise<Format> {
  if (!(input instanceof File) && input.kind !== "file") return input.kind;
  const bytes = await (await blobOf(input)).slice(0, SIGNATURE_BYTES).arrayBuffer();
  const head = String.fromCharCode(...new Uint8Array(bytes));
  const signed = SIGNATURES.find(([start]) =>
    typeof start === "string" ? head.startsWith(start) : start.test(head),
  );
  return signed?.[1] ?? BY_EXTENSION[extensionOf(input.name)] ?? "file";
}

export function isIndex(format: Format): boolean {
  return format === "index" || format === "sequence-index";
}

/** For a file that was given to the wrong place. */
const RIGHT_PLACES: Partial<Record<Format, string>> = {
  compressed: "is compressed. Decompress, in Files, gives its content back.",
  index: "is an index. Search opens it, by itself.",
  "sequence-index": "is an index. Search opens it, by itself.",
  ebwt: "is a collection. Sequences opens it, and Search can index its records.",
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
