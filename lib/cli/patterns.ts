import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import type { Client } from "bbwt";
import { type Input, streamOf } from "./inputs.ts";

/** What to search for, and what the output calls each. */
export interface Patterns {
  readonly patterns: string[];
  readonly labels: string[];
}

/** The mark of the first record, after any blank and comment lines. */
const FIRST_MARK = /^(?:[ \t]*(?:[;#][^\r\n]*)?[\r\n])*[ \t]*([>@])/;

/** All but letters, the signs for a stop and a gap, and the spaces that part groups of letters. */
const NOT_IN_SEQUENCE = /[^A-Za-z*.\-\p{Zs}]/u;
/** A word that is no DNA, and then one that is. */
const NAMED_BASES = /^(?=\S*[^ACGTURYKMSWBDHVN\s*.-])\S+\s+[ACGTU]{6}[A-Z\s]*$/i;

/** The lines of a file that are not blank, or its records. In a text, a pattern may well start with `@`. */
export async function readPatterns(client: Client, input: Input, areSequences: boolean): Promise<Patterns> {
  const bytes = await buffer(streamOf(input));
  const text = decode(bytes, input.name);
  const mark = text.match(FIRST_MARK)?.[1];
  if (mark === ">" || (mark === "@" && areSequences))
    return readRecords(client, new File([bytes], input.name));

  const lines = text.split(/\r\n?|\n/);
  const garbled = lines.findIndex((line) => /[\0\ufffd]/.test(line));
  if (garbled >= 0)
    throw new Error(`${input.name}: line ${garbled + 1} is not UTF-8 text. Save the file as UTF-8.`);
  // Any character may be part of a text, spaces too.
  const patterns = areSequences ? sequencesIn(lines, input.name) : lines.filter((line) => line.trim() !== "");
  return { patterns, labels: patterns };
}

/** A row of a table would be searched for whole, and have no hits. So it is refused. */
function sequencesIn(lines: string[], fileName: string): string[] {
  return lines.flatMap((untrimmed, at) => {
    const line = untrimmed.trim();
    if (line === "" || line.startsWith("#")) return [];
    const odd = NOT_IN_SEQUENCE.exec(line)?.[0];
    if (odd === undefined && !NAMED_BASES.test(line)) return [line];
    const cause = odd === undefined ? "has a name before its bases" : `holds ${JSON.stringify(odd)}`;
    throw new Error(
      `${fileName}: line ${at + 1} ${cause}. Give only a sequence on each line, or use FASTA to name them.`,
    );
  });
}

function decode(file: Uint8Array, name: string): string {
  let bytes = file;
  try {
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzipSync(bytes);
  } catch (cause) {
    throw new Error(`${name}: its gzip data is damaged or cut short.`, { cause });
  }
  const isBigEndian = bytes[0] === 0xfe && bytes[1] === 0xff;
  const isLittleEndian = bytes[0] === 0xff && bytes[1] === 0xfe;
  return new TextDecoder(isBigEndian ? "utf-16be" : isLittleEndian ? "utf-16le" : "utf-8").decode(bytes);
}

/** No public call only parses, so the records take a round trip through their eBWT. */
async function readRecords(client: Client, file: File): Promise<Patterns> {
  const ebwt = await client.ebwt(file, { keepCase: true });
  const decoder = new TextDecoder();
  const patterns = Array.from(await client.inverseEbwt(ebwt), (letters) => decoder.decode(letters));
  const empty = patterns.indexOf("");
  if (empty >= 0) throw new Error(`${file.name}: record ${empty + 1} has no letters to search for.`);
  return { patterns, labels: Array.from(ebwt.names, (name, record) => name || patterns[record]) };
}
