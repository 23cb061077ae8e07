import type { SequenceIndex, TextIndex } from "bbwt";
import { counted, formatSize } from "../text/format.ts";

/** The bytes shown on each side of a hit. */
const CONTEXT = 56;

/** A hit in its context. */
export interface Hit {
  /** The record that holds it, in a collection. */
  record?: string;
  offset: number;
  before: Uint8Array;
  match: Uint8Array;
  after: Uint8Array;
}

/** Hits in ascending order. Each one's context is fetched when it is asked for. */
export interface Hits {
  length: number;
  read(index: number): Promise<Hit>;
}

/** What the view needs of either kind of index. */
export interface Searchable {
  index: TextIndex | SequenceIndex;
  summary: string;
  find(pattern: Uint8Array, limit: number): Promise<Hits>;
}

export function searchableText(index: TextIndex): Searchable {
  return {
    index,
    summary: `${formatSize(index.length)} of text. Capitals and small letters differ.`,
    async find(pattern, limit) {
      const offsets = await index.locate(pattern, { limit });
      const extract = (start: number, end: number) => index.extract(start, end);
      return {
        length: offsets.length,
        read: (at) => readLinear(extract, index.length, offsets[at], pattern.length),
      };
    },
  };
}

export function searchableSequences(index: SequenceIndex): Searchable {
  return {
    index,
    summary: `${counted(index.lengths.length, index.circular ? "circular record" : "record")}. Only the strand in the file is searched.`,
    async find(pattern, limit) {
      const places = await index.locate(pattern, { limit });
      const read = async (at: number): Promise<Hit> => {
        const { sequence, name, offset } = places.at(at) as {
          sequence: number;
          name: string;
          offset: number;
        };
        const extract = (start: number, end: number) => index.extract(sequence, start, end);
        const hit = await (index.circular ? readCircular : readLinear)(
          extract,
          index.lengths[sequence],
          offset,
          pattern.length,
        );
        return { ...hit, record: name || `Record ${sequence + 1}` };
      };
      return { length: places.length, read };
    },
  };
}

type Extract = (start: number, end: number) => Promise<Uint8Array>;

function split(bytes: Uint8Array, offset: number, before: number, length: number): Hit {
  const end = before + length;
  return {
    offset,
    before: bytes.subarray(0, before),
    match: bytes.subarray(before, end),
    after: bytes.subarray(end),
  };
}

async function readLinear(extract: Extract, size: number, offset: number, length: number): Promise<Hit> {
  const start = Math.max(0, offset - CONTEXT);
  return split(
    await extract(start, Math.min(size, offset + length + CONTEXT)),
    offset,
    offset - start,
    length,
  );
}

/** A match may go round its record any number of times. Its context shows no letter twice. */
async function readCircular(extract: Extract, size: number, offset: number, length: number): Promise<Hit> {
  const context = Math.min(CONTEXT, Math.max(0, Math.floor((size - length) / 2)));
  const total = length + 2 * context;
  const start = (offset - context + size) % size;
  const end = start + Math.min(size, total);
  const lap = [
    ...(await extract(start, Math.min(size, end))),
    ...(end > size ? await extract(0, end - size) : []),
  ];
  return split(
    Uint8Array.from({ length: total }, (_, at) => lap[at % lap.length]),
    offset,
    context,
    length,
  );
}
