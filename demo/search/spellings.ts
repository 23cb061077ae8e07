// An index finds bytes. These are the bytes that a typed text may have in a file.

import type { JobOptions, Pattern, TextIndex } from "bbwt";
import { type Encoding, encode, utf8LengthOf, utf16Of } from "../text/encodings.ts";
import type { TextSettings } from "./searchable.ts";

/** Enough of a file's start to tell UTF-16. */
const START_BYTES = 4096;
/** A file is UTF-8 although this share of its bytes above 127 does not add up. */
const TOLERATED_SHARE = 0.05;

/** In UTF-8, a file has as many continuation bytes as its first bytes announce. The index counts both. */
export async function guessEncoding(index: TextIndex): Promise<Encoding> {
  const utf16 = utf16Of(await index.extract(0, Math.min(index.length, START_BYTES)));
  if (utf16) return utf16;
  const counts = await index.countAll(Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte)));
  let [high, missing] = [0, 0];
  for (let byte = 0x80; byte < 0x100; byte++) {
    high += counts[byte];
    missing += counts[byte] * (byte < 0xc0 ? -1 : utf8LengthOf(byte) - 1);
  }
  const isBinary = counts[0] > 0;
  return isBinary || Math.abs(missing) <= TOLERATED_SHARE * high ? "utf-8" : "windows-1252";
}

const plain = (text: string): string => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
const closing = (text: string): string => text.replaceAll("'", "’").replaceAll('"', "”");
const paired = (text: string): string =>
  closing(text.replace(/(?<=^|[\s([])['"](?=\S)/g, (mark) => (mark === "'" ? "‘" : "“")));

const VARIANTS: ((form: string) => string[])[] = [
  (form) => [form.normalize("NFC"), form.normalize("NFD")],
  (form) => [plain(form), closing(form), paired(form)],
  (form) => ["\r\n", "\r"].map((end) => form.replaceAll("\n", end)),
];

/** With accents composed and decomposed, quotes as typed and as typeset, and each kind of line break. */
function formsOf(text: string): string[] {
  let forms = [text];
  for (const vary of VARIANTS) forms = [...new Set(forms.concat(forms.flatMap(vary)))];
  return forms;
}

/** One of the forms that differ only in case, as the ohm sign and omega do, since they have the same hits. */
function apartFromCase(forms: string[]): string[] {
  const keyOf = (form: string): string => `${[...form].length} ${form.toUpperCase().toLowerCase()}`;
  return [...new Map(forms.map((form) => [keyOf(form), form])).values()];
}

/** The SDK ignores case only in UTF-8. For the rest, `spellingsOf` lists the cases. */
export function queryOf({ encoding, ignoreCase }: TextSettings): { ignoreCase: boolean } {
  return { ignoreCase: ignoreCase && encoding === "utf-8" };
}

/** The patterns to search for under `queryOf`. There are none if the encoding lacks a character. */
export async function spellingsOf(
  index: TextIndex,
  text: string,
  { encoding, ignoreCase }: TextSettings,
  { signal }: JobOptions,
): Promise<Pattern[]> {
  const forms = formsOf(text);
  if (encoding === "utf-8") return ignoreCase ? apartFromCase(forms) : forms;
  const cases = ignoreCase
    ? await Promise.all(forms.map((form) => casesIn(index, form, encoding, signal)))
    : forms;
  return [...new Set(cases.flat())].flatMap((form) => encode(form, encoding) ?? []);
}

/** Each mix of capitals and small letters in which the text occurs. It extends only prefixes that do. */
async function casesIn(
  index: TextIndex,
  text: string,
  encoding: Encoding,
  signal?: AbortSignal,
): Promise<string[]> {
  let prefixes = [""];
  for (const character of text) {
    const cases = [...new Set([character, character.toLowerCase(), character.toUpperCase()])].filter(
      (other) => other.length === character.length && encode(other, encoding),
    );
    const longer = prefixes.flatMap((prefix) => cases.map((next) => prefix + next));
    if (longer.length === 0) return [];
    const counts = await index.countAll(
      longer.flatMap((prefix) => encode(prefix, encoding) ?? []),
      { signal },
    );
    prefixes = longer.filter((_, at) => counts[at] > 0);
  }
  return prefixes;
}
