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
  // Spaces may be part of a text, but are never part of a sequence.
  const patterns = lines
    .filter((line) => line.trim() !== "")
    .map((line) => (areSequences ? line.trim() : line));
  return { patterns, labels: patterns };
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
