import { type JobOptions, type SequenceHit, type SequenceIndex, type SequenceQuery, toBed } from "bbwt";
import { counted } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { firstNonBase, type NamedPattern } from "./patterns.ts";
import { CONTEXT, type Hit, type SearchableSequences, type SequenceSettings, split } from "./searchable.ts";

/** Records are DNA or RNA if at least this share of their letters are bases or N. */
const BASE_SHARE = 0.9;

export async function searchableSequences(index: SequenceIndex): Promise<SearchableSequences> {
  const sum = (numbers: Float64Array | Uint32Array): number =>
    Float64Array.from(numbers).reduce((a, b) => a + b, 0);
  const counts = await index.countAll([..."UTACGN"], { ignoreCase: true });
  const hasBases = sum(counts) >= BASE_SHARE * sum(index.lengths);
  const isRna = hasBases && counts[0] > counts[1];
  return {
    kind: "sequences",
    index,
    hasBases,
    summary: counted(index.lengths.length, index.circular ? "circular record" : "record"),
    // With IUPAC codes, a primer's T finds RNA's U.
    defaults: { bothStrands: hasBases, iupac: isRna },
    countAll: async (patterns, settings, options) =>
      index.countAll(patterns, { ...queryOf(patterns, settings), ...options }),

    async find(pattern, settings, options) {
      const places = await index.locate(pattern, { ...queryOf([pattern], settings), ...options });
      const read = (at: number): Promise<Hit> => readHit(index, places.at(at) as SequenceHit, settings);
      return { length: places.length, rejected: 0, places, read };
    },
  };
}

/** Every hit of the patterns, as a BED file. A pattern with no name is its own. */
export async function bedOf(
  index: SequenceIndex,
  patterns: NamedPattern[],
  settings: SequenceSettings,
  options: JobOptions,
): Promise<Blob> {
  const texts = patterns.map(({ text }) => text);
  const hits = await index.locateAll(texts, { ...queryOf(texts, settings), ...options });
  return toBed(
    hits,
    patterns.map(({ name, text }) => name || text.replace(/\s/g, "")),
  );
}

export function recordName({ names }: SequenceIndex, sequence: number): string {
  return names.at(sequence) || `Record ${sequence + 1}`;
}

function queryOf(patterns: string[], { bothStrands, iupac, mismatches }: SequenceSettings): SequenceQuery {
  const stranger = bothStrands && patterns.map(firstNonBase).find(Boolean);
  if (stranger) {
    throw new Error(
      `${quoted(stranger)} is not a base, so the pattern has no other strand. Take it out, or turn off “Both strands”.`,
    );
  }
  return { strands: bothStrands ? "both" : "forward", iupac, mismatches, ignoreCase: true };
}

async function readHit(
  index: SequenceIndex,
  place: SequenceHit,
  { bothStrands }: SequenceSettings,
): Promise<Hit> {
  const { sequence, offset, length, strand, mismatches } = place;
  const size = index.lengths[sequence];
  // A match may go round a circular record any number of times. Its context shows no letter twice.
  const side = Math.min(CONTEXT, Math.max(0, Math.floor((size - length) / 2)));
  const [before, after] = index.circular
    ? [side, side]
    : [Math.min(CONTEXT, offset), Math.min(CONTEXT, size - offset - length)];
  const start = (offset - before + size) % size;
  const remarks = [
    mismatches > 0 && `${mismatches} ${mismatches === 1 ? "mismatch" : "mismatches"}`,
    offset + length > size && "across the origin",
  ];
  return {
    record: recordName(index, sequence),
    offset,
    strand: bothStrands ? strand : undefined,
    remarks: remarks.filter((remark) => remark !== false),
    ...split(await index.extract(sequence, start, start + before + length + after), before, length),
  };
}
