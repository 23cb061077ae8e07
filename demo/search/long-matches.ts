// The longest exact matches of a gene or a read, and which sample or record holds each.

import type { JobOptions, Mem, SequenceIndex, Sequences } from "bbwt";
import type { Watch } from "../jobs/job.ts";
import { textCell, toTsv } from "../text/tsv.ts";
import { bareSequence } from "./lists.ts";
import { type Groups, groupsOf, recordName } from "./records.ts";
import type { Settings } from "./searchable.ts";

/** Of one query, the most matches and the most pieces that are drawn. */
const MOST_MATCHES = 200;
const MOST_PIECES = 1000;
/** The bars of all lanes are on the ordinary heap, so with many lanes there are fewer in each. */
const MOST_BARS = 2_000_000;
/** The places of a match that the TSV file lists. */
const MOST_PLACES = 20;

/** A part of a query. */
export interface Bar {
  start: number;
  end: number;
}

export interface Lane {
  name: string;
  /** Those of the query's matches that this sample or record holds. */
  matches: Bar[];
  /**
   * The query's pieces of the least length that it holds. A match is the longest in the whole index, so
   * without these, a sample that differs from another by one letter would seem to lack the gene.
   */
  pieces: Bar[];
}

export interface Chart {
  /** How many matches there are, drawn or not. */
  count: number;
  /** Longest first. */
  matches: Mem[];
  /** Those that hold the most come first. Those that hold nothing are missing. */
  lanes: Lane[];
  groups: Groups;
  /** How many pieces were looked for, if those do not cover the query. */
  sparsePieces?: number;
}

/** FASTA and FASTQ are read as files are. Any other text is one sequence. */
export function readsOf(text: string, files: File[]): Sequences {
  if (files.length > 0) return files;
  if (/^\s*[>@]/.test(text)) return text;
  const letters = bareSequence(text);
  return letters ? `>query\n${letters}\n` : [];
}

function queryOf({ bothStrands }: Settings, options: JobOptions) {
  const strands = bothStrands === undefined ? undefined : bothStrands ? "both" : "forward";
  return { strands, ignoreCase: true, ...options } as const;
}

export const lengthOf = ({ start, end }: Bar): number => end - start;
export const lettersIn = (bars: Bar[]): number => bars.reduce((sum, bar) => sum + lengthOf(bar), 0);

export async function chartOf(
  index: SequenceIndex,
  letters: Uint8Array,
  settings: Settings,
  watch: Watch,
): Promise<Chart> {
  const { minLength, grouping } = settings;
  const query = queryOf(settings, watch);
  const mems = await index.mems([letters], { ...query, minLength, maxHits: 0 });
  const groups = groupsOf(index, grouping === "none" ? "sample" : grouping);
  const exactly = { ...query, iupac: false };
  const lettersOf = ({ start, end }: Bar): Uint8Array => letters.subarray(start, end);
  const covering = Math.ceil(letters.length / minLength);
  const piecesFor = (count: number): Bar[] => piecesOf(letters, minLength, count, index.nucleotides);

  const longest = [...mems].sort((a, b) => lengthOf(b) - lengthOf(a)).slice(0, MOST_MATCHES);
  const wanted = Math.min(covering, MOST_PIECES);
  const counts = await index.countAll([...longest, ...piecesFor(wanted)].map(lettersOf), exactly);
  const share = Math.min(
    1,
    MOST_BARS / counts.reduce((sum, count) => sum + Math.min(count, groups.length), 0),
  );
  const matches = longest.slice(0, Math.ceil(share * longest.length));
  const tried = Math.ceil(share * wanted);
  const bars = [...matches, ...piecesFor(tried)];

  const lanes = new Map<number, Lane>();
  for (const { pattern, group } of await index.countBy(bars.map(lettersOf), groups.by, exactly)) {
    const lane = lanes.get(group) ?? { name: groups.nameOf(group), matches: [], pieces: [] };
    lane[pattern < matches.length ? "matches" : "pieces"].push(bars[pattern]);
    lanes.set(group, lane);
  }
  const weightOf = (lane: Lane): number => lettersIn(lane.matches) + lettersIn(lane.pieces);
  return {
    count: mems.length,
    matches,
    groups,
    sparsePieces: tried < covering ? tried : undefined,
    lanes: [...lanes.values()].sort((a, b) => weightOf(b) - weightOf(a)),
  };
}

/** Spread evenly from end to end. In nucleotides, those with an unsure base match nothing. */
function piecesOf(letters: Uint8Array, length: number, count: number, areNucleotides: boolean): Bar[] {
  const isUsable = ({ start, end }: Bar): boolean =>
    start >= 0 &&
    (!areNucleotides || /^[ACGTU]+$/i.test(new TextDecoder().decode(letters.subarray(start, end))));
  return Array.from({ length: count }, (_, piece) => {
    const start =
      count > 1 ? Math.floor((piece * (letters.length - length)) / (count - 1)) : letters.length - length;
    return { start, end: start + length };
  }).filter(isUsable);
}

/** A line for each place of each match of all the reads. */
export async function tsvOfMatches(
  index: SequenceIndex,
  reads: Sequences,
  settings: Settings,
  watch: Watch,
): Promise<Blob> {
  const options = { ...queryOf(settings, watch), minLength: settings.minLength, maxHits: MOST_PLACES };
  const mems = await index.mems(reads, options);
  function* lines() {
    yield ["Query", "Start", "End", "Places", "Sample", "Record", "Offset", "Strand"];
    for (const { query, queryName, start, end, count, hits } of mems) {
      const match = [textCell(queryNameOf(queryName, query)), start, end, count];
      for (const { sample, sequence, offset, strand } of hits) {
        yield [...match, textCell(sample), textCell(recordName(index, sequence)), offset, strand];
      }
    }
  }
  return toTsv(lines());
}

export function queryNameOf(name: string | undefined, query: number): string {
  return name || `query_${query + 1}`;
}
