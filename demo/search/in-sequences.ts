import {
  type JobOptions,
  type List,
  type PatternError,
  type SequenceHit,
  type SequenceIndex,
  type SequenceQuery,
  toBed,
} from "bbwt";
import { counted, formatCount } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { hasSamples, recordName } from "./records.ts";
import {
  CONTEXT,
  type Hit,
  type Hits,
  type NamedPattern,
  type Place,
  type SearchableSequences,
  type SequenceSettings,
} from "./searchable.ts";

/** A longer match shows only this many letters of each end, unless it has mismatches to show. */
const LONGEST_SHOWN = 60;
const END_SHOWN = 11;

export function searchableSequences(index: SequenceIndex): SearchableSequences {
  const records = counted(index.lengths.length, index.circular ? "circular record" : "record");
  return {
    kind: "sequences",
    index,
    summary: hasSamples(index) ? `${records} in ${counted(index.samples.length, "sample")}` : records,
    defaults: { grouping: hasSamples(index) ? "sample" : "none" },
    countAll: (patterns, settings, options) =>
      ask(patterns, settings, (texts, query) => index.countAll(texts, { ...query, ...options })),

    find: (pattern, settings, options) =>
      ask([pattern], settings, async ([text], query) => {
        const places = await index.locate(text, { ...query, ...options });
        return hitsAt(index, places, settings, (hit) => index.matchedLetters(text, hit, query));
      }),
  };
}

/** Makes a call with each pattern's PAM on it, and words its refusal of a pattern for the app's user. */
export async function ask<T>(
  patterns: NamedPattern[],
  settings: SequenceSettings,
  call: (texts: string[], query: SequenceQuery) => Promise<T>,
): Promise<T> {
  const { bothStrands, iupac, mismatches, pamSide } = settings;
  const pam = settings.pam.trim();
  if (/[^a-z]/i.test(pam)) throw new Error("Write the PAM in letters alone, such as NGG.");
  const texts = patterns.map(({ text }) => (pamSide === "after" ? text + pam : pam + text));
  const query: SequenceQuery = {
    // What the user has not chosen is left to the index.
    strands: bothStrands === undefined ? undefined : bothStrands ? "both" : "forward",
    iupac: pam ? iupac || undefined : iupac,
    mismatches,
    ignoreCase: true,
    exact: pam ? (pamSide === "after" ? [-pam.length] : [0, pam.length]) : undefined,
  };
  try {
    return await call(texts, query);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const { message, option, patternIndex } = error as PatternError;
    const { name = "", line = 0 } = patterns[patternIndex] ?? {};
    const where = line ? `Line ${formatCount(line)}${name && `, ${quoted(name)}`}: ` : "";
    const cause = option ? message.slice(0, message.lastIndexOf(". ") + 1) : message;
    throw new Error(`${where}${cause}${option ? ` ${adviceOn(option, query)}` : ""}`);
  }
}

function adviceOn(option: string, { iupac }: SequenceQuery): string {
  if (option === "strands") return "Take it out, or turn off “Both strands”.";
  if (iupac !== undefined) return `Turn ${iupac ? "off" : "on"} “IUPAC codes”.`;
  return "To find the Ns themselves, turn off “IUPAC codes”. If each stands for any base, turn that on again.";
}

/** Every hit of the patterns, as a BED file. */
export function bedOfHits(
  index: SequenceIndex,
  patterns: NamedPattern[],
  settings: SequenceSettings,
  options: JobOptions,
): Promise<Blob> {
  return ask(patterns, settings, async (texts, query) =>
    bedOf(index, await index.locateAll(texts, { ...query, ...options }), patterns),
  );
}

/** A pattern with no name is its own. */
export function bedOf(
  index: SequenceIndex,
  places: Parameters<typeof toBed>[0],
  patterns: NamedPattern[],
): Blob {
  function* named() {
    for (const place of places) yield { ...place, name: recordName(index, place.sequence) };
  }
  const names = patterns.map(({ name, text }) => name || text.replace(/\s/g, ""));
  return toBed(named(), names, { sampleColumn: hasSamples(index) });
}

/** `markMismatches` gives a place's letters with those that differ in lower case. */
export function hitsAt<P extends Place>(
  index: SequenceIndex,
  places: Pick<List<P>, "length" | "at">,
  { bothStrands = index.nucleotides }: SequenceSettings,
  markMismatches?: (place: P) => Promise<string>,
): Hits {
  async function read(at: number): Promise<Hit> {
    const place = places.at(at) as P;
    const { sequence, offset, length, strand, mismatches = 0 } = place as Place & Partial<SequenceHit>;
    const remarks = [
      mismatches > 0 && `${mismatches} ${mismatches === 1 ? "mismatch" : "mismatches"}`,
      (length > LONGEST_SHOWN || !markMismatches) && counted(length, "letter"),
      offset + length > index.lengths[sequence] && "across the origin",
    ];
    return {
      place,
      offset,
      strand: bothStrands ? strand : undefined,
      remarks: remarks.filter((remark) => remark !== false),
      marked: mismatches > 0 ? await markMismatches?.(place) : undefined,
      ...(await lettersAt(index, place)),
    };
  }
  return { length: places.length, rejected: 0, places, read };
}

/** A place and its context, read along its strand. */
async function lettersAt(index: SequenceIndex, { sequence, offset, length, strand }: Place) {
  const size = index.lengths[sequence];
  const part = (from: number, count: number): Promise<Uint8Array> => {
    const start = index.circular ? (from + size) % size : from;
    return index.extract(sequence, start, start + count, { strand });
  };
  // Other letters than nucleotides may have no other strand.
  const most = strand === "-" && !index.nucleotides ? 0 : CONTEXT;
  // A match may go round a circular record any number of times. Its context shows no letter twice.
  const side = Math.max(0, Math.floor((size - length) / 2));
  const [left, right] = (index.circular ? [side, side] : [offset, size - offset - length]).map((room) =>
    Math.min(most, room),
  );
  const end = offset + length;
  const middle =
    length > LONGEST_SHOWN
      ? [part(offset, END_SHOWN), new TextEncoder().encode("…"), part(end - END_SHOWN, END_SHOWN)]
      : [part(offset, length)];
  const parts = await Promise.all([part(offset - left, left), ...middle, part(end, right)]);
  if (strand === "-") parts.reverse();
  const match = Uint8Array.from(parts.slice(1, -1).flatMap((bytes) => [...bytes]));
  return { before: parts[0], match, after: parts[parts.length - 1] };
}
