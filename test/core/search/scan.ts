// The answers of a plain scan, and what else the search tests share.

import { packSearches } from "../../../lib/client/search/patterns.ts";
import type { Packed } from "../../../lib/contract/lists.ts";
import type { Matching } from "../../../lib/contract/queries.ts";
import { CollectionParser } from "../../../lib/core/external/pfp/collection.ts";
import { alone } from "../../../lib/core/runtime/resumable.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { runIndexFile } from "../../../lib/core/search/build/runs.ts";
import type { Labels } from "../../../lib/core/search/common/record-table.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import type { SearchIndex } from "../../../lib/core/search/query/search-index.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { allStrings } from "../../support/random.ts";

export const utf8 = (text: string) => new TextEncoder().encode(text);

export const join = (chunks: Uint8Array[]) => new Uint8Array(Buffer.concat(chunks));

export function pack(items: Uint8Array[]): Packed {
  let end = 0;
  return { bytes: join(items), ends: Uint32Array.from(items, ({ length }) => (end += length)) };
}

/** Linear records that hold the byte 0 are always in a tree. */
export function indexRecords(
  records: Uint8Array[],
  circular: boolean,
  upperCased = false,
  kind: (typeof KINDS)[number] = "tree",
) {
  if (kind !== "tree" && (circular || records.every((record) => !record.includes(0)))) {
    return SequenceIndex.open(
      runFileOf(records, circular, { upperCased }),
      undefined,
      kind === "wide" ? -1 : undefined,
    );
  }
  return alone(
    SequenceIndex.resumableBuild(
      { sequences: pack(records), names: pack([]), upperCased },
      circular,
      new Workspace(),
    ),
  );
}

/** How an index holds its column. "wide" is runs with rows as doubles, as past 4 GiB. */
export const KINDS = ["tree", "runs", "wide"] as const;

/** The file of a run-length index, however many runs there are. Short phrases and close samples reach every path. */
export function runFileOf(records: Uint8Array[], circular: boolean, labels: Partial<Labels> = {}) {
  const options = { memoryBytes: 2 ** 26, terminated: !circular, phraseLength: 4 };
  const parser = new CollectionParser(
    options,
    new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom: Infinity } }),
  );
  const { bytes, ends } = pack(records);
  parser.add(bytes, ends);
  const collection = { names: pack([]), upperCased: false, ...labels, ends };
  const file = runIndexFile(parser, collection, circular, { mostRuns: Infinity, spacing: 16 });
  parser.close();
  return join(file as Uint8Array[]);
}

export const indexText = (text: Uint8Array) => alone(TextIndex.resumableBuild(text, new Workspace()));

export const fileOf = (index: SearchIndex) => join(index.serialize());

const EXACT = { bothStrands: false, iupac: false, mismatches: 0, ignoreCase: false };

type Settings = Partial<Matching> & { limit?: number; quickOnly?: boolean };

export function queriesOf(
  patterns: (string | Uint8Array)[],
  { limit = Infinity, quickOnly = false, ...matching }: Settings = {},
) {
  return packSearches(
    patterns.map((pattern) => ({ pattern, limit })),
    { ...EXACT, ...matching },
    quickOnly,
  );
}

export const count = (index: SearchIndex, pattern: Uint8Array) =>
  finish(index.count(queriesOf([pattern])))[0];

export const locate = (index: SearchIndex, pattern: Uint8Array, limit = Infinity) =>
  finish(index.locate(queriesOf([pattern], { limit })));

/** What `count` and `locate` say of each pattern. They are asked together, which is far quicker. */
export function answersTo(index: SearchIndex, patterns: Uint8Array[]) {
  const queries = queriesOf(patterns);
  const counts = finish(index.count(queries));
  const hits = finish(index.locate(queries));
  let end = 0;
  return patterns.map((pattern, at) => {
    const start = end;
    end += hits.counts[at];
    const [offsets, sequences] = [hits.offsets.subarray(start, end), hits.sequences?.subarray(start, end)];
    return { pattern, total: counts[at], offsets, sequences };
  });
}

export const offsetsOf = (index: SearchIndex, pattern: Uint8Array, limit = Infinity) =>
  locate(index, pattern, limit).offsets;

/** Takes `start, end` for a text, and `record, start, end` for sequences. */
export function extract(index: SearchIndex, ...range: number[]) {
  const [end, start, record = 0] = range.toReversed();
  return finish(index.extract([[record, start, end]])).bytes;
}

/** The offsets where `pattern` is a prefix of the rest of `text`, or of its endless repetition. */
export function scan(text: Uint8Array, pattern: Uint8Array, circular = false) {
  const offsets: number[] = [];
  const starts = circular ? text.length : text.length - pattern.length + 1;
  for (let start = 0; start < starts; start++) {
    let at = 0;
    while (at < pattern.length && text[(start + at) % text.length] === pattern[at]) at++;
    if (at === pattern.length) offsets.push(start);
  }
  return offsets;
}

/** Every string of `least` to `most` letters. */
export const stringsOf = (letters: string, least: number, most: number): Uint8Array[] =>
  [...allStrings(utf8(letters), most)].filter(({ length }) => length >= least);

/** Throws unless both hold the same numbers. Far quicker than `toEqual`, for millions of calls. */
export function assertSame(actual: ArrayLike<number>, expected: ArrayLike<number>, what: () => string) {
  for (let at = 0; at < Math.max(actual.length, expected.length); at++) {
    if (actual[at] !== expected[at]) {
      throw new Error(`${what()}: item ${at} is ${actual[at]}, not ${expected[at]}`);
    }
  }
}

export const show = (bytes: Uint8Array) =>
  JSON.stringify(Buffer.from(bytes.subarray(0, 40)).toString("latin1"));
