// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are bytes
// Tells a file of sequences by its first bytes. Every page loads this, so it imports no reader.

import { chunksIn } from "../memory/arrays.ts";

/** How much of a file decides its format. */
export const HEAD_BYTES = 1 << 16;

const STRING_BYTES = 1 << 12;

/** The three bytes that start gzip, flags that exist, a known level and a known system: too much for chance. */
const GZIP_HEADER = /^\x1f\x8b\x08[\0-\x1f].{4}[\0\x02\x04][\0-\x13\xff].{8}/s;

const CONTROL = /[\0-\x08\x0e-\x19\x1b-\x1f\x7f]/;

const countOf = (text: string, letters: RegExp): number => text.length - text.replace(letters, "").length;

export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (const part of chunksIn(bytes.subarray(0, HEAD_BYTES), STRING_BYTES))
    text += Reflect.apply(String.fromCharCode, undefined, part);
  return text;
}

/** Mail and Markdown start with ">" too, and BibTeX with "@", so the lines after the header must be sequences. */
export function formatOfText(text: string): "fasta" | "fastq" | undefined {
  const lines = text
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "")
    .split(/[\r\n]+/)
    .map((line) => line.trim());
  const first = lines.findIndex((line) => /^[^#;]/.test(line));
  const mark = lines[first]?.[0];
  // The BBWT of markup starts with a run of ">".
  if ((mark !== ">" && mark !== "@") || lines[first].startsWith(">>>")) return undefined;
  const below = lines.slice(first + 1);
  if (mark === ">") return areSequences(below.filter((line) => /^[^>#;]/.test(line))) ? "fasta" : undefined;

  const plus = below.findIndex((line) => line.startsWith("+"));
  if (plus < 0) return isNucleotides(below[0] ?? "") ? "fastq" : undefined;
  return plus === 0 || areSequences(below.slice(0, plus)) ? "fastq" : undefined;
}

function isNucleotides(line: string): boolean {
  const bases = countOf(line, /[ACGTUN]/gi);
  return bases >= 2 && bases >= 0.8 * countOf(line, /[^\s\d-]/g);
}

/** Prose has more spaces and signs than this allows, unless it is all in capitals. */
function areSequences(lines: string[]): boolean {
  if (lines.length === 0) return false;
  const all = lines.join("");
  return (
    isNucleotides(lines[0].length >= 10 ? lines[0] : all) ||
    (/[a-z-]/i.test(all) && (countOf(all, /[a-z*.~?-]/gi) >= 0.9 * all.length || /^[A-Z\d\s*-]+$/.test(all)))
  );
}

/** Only these characters or bytes can start a file that `refuseWholeFile` looks for. */
const FIRST_CODES = new Set([...">@#;\n\r \x1f\x89\xef\xfe\xff\ufeff"].map((first) => first.charCodeAt(0)));

/** Throws if what was given as one sequence is a whole file of them. It is quick for any other, and sure for random bytes. */
export function refuseWholeFile(item: string | Uint8Array, name: () => string): void {
  if (!FIRST_CODES.has(typeof item === "string" ? item.charCodeAt(0) : item[0])) return;
  const kind = kindOfFile(
    typeof item === "string" ? item.slice(0, HEAD_BYTES).replace(/^\ufeff/, "") : latin1(item),
  );
  if (kind === undefined) return;
  throw new TypeError(
    `${name()} is a whole ${kind} file, and a string or Uint8Array in an iterable is one sequence. ` +
      "To read its records, wrap it in a Blob. To take it as it is, pass raw: true.",
  );
}

function kindOfFile(head: string): string | undefined {
  if (GZIP_HEADER.test(head)) return "gzip";
  if (head.startsWith("\x89EBWT\r\n\x1a")) return "eBWT";
  const text = /^(\xff\xfe|\xfe\xff)/.test(head) ? head.replaceAll("\0", "") : head;
  // A name, and two letters at the start of a line: shorter files than that do come up by chance.
  if (CONTROL.test(text) || !/[>@] ?\w/.test(text) || !/[\r\n]\s?[a-z-]{2}/i.test(text)) return undefined;
  return formatOfText(text)?.toUpperCase();
}
