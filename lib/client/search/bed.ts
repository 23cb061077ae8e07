import { checkList, checkOptional, wrongType } from "../../contract/arguments.ts";
import { checkOptions } from "../../contract/options.ts";
import type { Amplicon, SequenceHit, SequencePatternHit } from "./index-types.ts";

/** Lines are joined into parts of about this many characters, so that no string grows with the hits. */
const PART_CHARACTERS = 1 << 20;
/** The longest name that BED allows. */
const MOST_CHARACTERS = 255;

/** The options of `toBed`. */
export interface BedOptions {
  /** Adds each hit's sample, as a seventh column. */
  sampleColumn?: boolean | undefined;
}

/**
 * Hits or products of a sequence index as a BED6 file, with a hit's mismatches as the score. A record, pattern or
 * pair with no name gets its number. Across a circular record's origin, the end lies past its length.
 */
export function toBed(
  hits: Iterable<(Omit<SequenceHit, "sample"> & { pattern?: number }) | Amplicon>,
  patternNames: Iterable<string> = [],
  options: BedOptions = {},
): Blob {
  checkOptions(options);
  checkOptional(options.sampleColumn, "boolean", "options.sampleColumn");
  checkList(hits, "hits");
  checkList(patternNames, "patternNames");
  const names = Array.from(patternNames, (name, index) => {
    if (name != null && typeof name !== "string") throw wrongType(`patternNames[${index}]`, "a string", name);
    return fieldOf(name ?? "", index);
  });
  const parts: Blob[] = [];
  let lines = "";
  for (const hit of hits) {
    const { sequence, name, offset, length, strand } = hit ?? {};
    if (strand !== "+" && strand !== "-") throw new TypeError("hits must be those of a sequence index.");
    const {
      mismatches = 0,
      pair = 0,
      pattern = pair,
      sample = "",
    } = hit as Partial<SequencePatternHit & Amplicon>;
    const label = names[pattern] ?? pattern;
    const last = options.sampleColumn ? `${strand}\t${fieldOf(sample, ".")}` : strand;
    lines += `${fieldOf(name, sequence)}\t${offset}\t${offset + length}\t${label}\t${mismatches}\t${last}\n`;
    if (lines.length < PART_CHARACTERS) continue;
    parts.push(new Blob([lines]));
    lines = "";
  }
  return new Blob([...parts, lines], { type: "text/plain" });
}

/** A name stays one field of one line, also for the tools that part fields at any space. */
function fieldOf(name: string, instead: number | string): string {
  if (name === "") return String(instead);
  return name.slice(0, MOST_CHARACTERS).replace(/[\p{Cc}\p{Cs}\s]/gu, "_");
}
