import { wrongType } from "../../contract/arguments.ts";
import type { SequenceHit } from "./index-types.ts";

/** Lines are joined into parts of about this many characters, so that no string grows with the hits. */
const PART_CHARACTERS = 1 << 20;

/**
 * Hits of a sequence index as a BED6 file, with the mismatches as the score. A record or pattern with
 * no name gets its number. Across a circular record's origin, the end lies past its length.
 */
export function toBed(
  hits: Iterable<SequenceHit & { pattern?: number }>,
  patternNames: Iterable<string> = [],
): Blob {
  checkIterable(hits, "hits");
  checkIterable(patternNames, "patternNames");
  const names = Array.from(patternNames, (name, index) => {
    if (name != null && typeof name !== "string") throw wrongType(`patternNames[${index}]`, "a string", name);
    return fieldOf(name ?? "", index);
  });
  const parts: Blob[] = [];
  let lines = "";
  for (const hit of hits) {
    const { sequence, name, offset, length, strand, mismatches, pattern = 0 } = hit ?? {};
    if (strand !== "+" && strand !== "-") throw new TypeError("hits must be those of a sequence index.");
    const label = names[pattern] ?? pattern;
    lines += `${fieldOf(name, sequence)}\t${offset}\t${offset + length}\t${label}\t${mismatches}\t${strand}\n`;
    if (lines.length < PART_CHARACTERS) continue;
    parts.push(new Blob([lines]));
    lines = "";
  }
  return new Blob([...parts, lines], { type: "text/plain" });
}

function checkIterable(value: unknown, name: string): void {
  if (typeof value !== "object" || value === null || !(Symbol.iterator in value))
    throw wrongType(name, "an iterable", value);
}

/** A name stays one field of one line. */
function fieldOf(name: string, number: number): string {
  return name === "" ? String(number) : name.replace(/[\p{Cc}\u2028\u2029]/gu, "_");
}
