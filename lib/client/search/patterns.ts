// Checks the arguments of a query, and packs patterns for the worker. This runs for each of perhaps
// 100,000 calls in one go, so a string is only looked at, and is encoded when its batch is sent.

import { classOf, wrongType } from "../../contract/arguments.ts";
import { checkLength } from "../../contract/limits.ts";
import { type Matching, NO_LIMIT, type Queries } from "../../contract/queries.ts";
import type { Bytes } from "../../contract/types.ts";
import { copyOf, grow } from "../../memory/arrays.ts";
import { viewOf } from "../sources/sources.ts";
import type { Pattern, SequenceQuery } from "./index-types.ts";
import type { ReadPattern } from "./notation.ts";

/** A checked pattern of our own, and the most hits that are wanted of it. */
export interface Search {
  readonly pattern: Pattern;
  readonly limit: number;
}

/** What differs between the kinds of index. */
export interface PatternRules {
  matchingOf(options: SequenceQuery): Matching;
  readonly read: ReadPattern;
}

function checkedType(pattern: unknown, name: () => string): Pattern {
  if (typeof pattern === "string" || (pattern instanceof Uint8Array && pattern.length > 0)) return pattern;
  if (classOf(pattern) !== "Uint8Array") throw wrongType(name(), "a string or a Uint8Array", pattern);
  return viewOf(pattern as Uint8Array, name());
}

/** Any error tells the pattern's `index`, as a `PatternError`. */
function checked(
  pattern: unknown,
  index: number,
  name: () => string,
  read: (pattern: Pattern) => Pattern,
): Pattern {
  try {
    const own = checkedType(pattern, name);
    if (own.length === 0) throw new RangeError(`${name()} must not be empty.`);
    return read(own);
  } catch (error) {
    throw Object.assign(error as Error, { patternIndex: index });
  }
}

const single = (): string => "pattern";

/** The `pattern` argument. Bytes are copied, since they are sent later. */
export function searchFor(
  pattern: unknown,
  limit: number,
  rules: PatternRules,
  matching: Matching,
  options: SequenceQuery,
): Search {
  const letters = checked(pattern, 0, single, (own) => rules.read(own, matching, options));
  return { pattern: typeof letters === "string" ? letters : copyOf(letters), limit };
}

/** The `patterns` argument, or with a `perItem` of 2 the primers of `pairs`. Each must be used before the next is asked for. */
export function* searchesFor(
  patterns: unknown,
  perItem: number,
  limit: number,
  read: (pattern: Pattern) => Pattern,
): Iterable<Search> {
  checkList(patterns, "patterns", "an iterable of patterns, such as an array");
  let index = 0;
  const name = (): string => (perItem === 1 ? `patterns[${index}]` : `pairs[${index >>> 1}][${index % 2}]`);
  for (const pattern of patterns) {
    yield { pattern: checked(pattern, Math.floor(index / perItem), name, read), limit };
    index++;
  }
}

/** The primers of the `pairs` argument, in turn. */
export function* primersIn(pairs: unknown): Iterable<unknown> {
  checkList(pairs, "pairs", "an iterable of [forward, reverse], such as an array");
  let index = 0;
  for (const pair of pairs) {
    if (!Array.isArray(pair) || pair.length !== 2)
      throw wrongType(`pairs[${index}]`, "two primers, as [forward, reverse]", pair);
    yield* pair;
    index++;
  }
}

function checkList(list: unknown, name: string, expected: string): asserts list is Iterable<unknown> {
  const isIterable = typeof (list as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] === "function";
  if (!isIterable || typeof list === "string" || ArrayBuffer.isView(list))
    throw wrongType(name, expected, list);
}

/** A copy of the `query` argument, exactly as it is. */
export function bytesOfQuery(query: unknown): Bytes {
  const own = checkedType(query, () => "query");
  checkLength(own.length);
  return typeof own === "string" ? new TextEncoder().encode(own) : copyOf(own);
}

/** The most UTF-8 bytes that one UTF-16 code unit becomes. */
const BYTES_PER_UNIT = 3;

export function packSearches(searches: Iterable<Search>, matching: Matching, quickOnly: boolean): Queries {
  const encoder = new TextEncoder();
  let [bytes, ends, isString, limits] = [
    new Uint8Array(0),
    new Uint32Array(0),
    new Uint8Array(0),
    new Uint32Array(0),
  ];
  let size = 0;
  let count = 0;
  for (const { pattern, limit } of searches) {
    ends = grow(ends, count + 1);
    isString = grow(isString, count + 1);
    limits = grow(limits, count + 1);
    if (typeof pattern === "string") {
      bytes = grow(bytes, size + BYTES_PER_UNIT * pattern.length);
      size += encoder.encodeInto(pattern, bytes.subarray(size)).written;
      isString[count] = 1;
    } else {
      bytes = grow(bytes, size + pattern.length);
      bytes.set(pattern, size);
      size += pattern.length;
    }
    limits[count] = Math.min(limit, NO_LIMIT);
    ends[count++] = size;
  }
  const patterns = { bytes: bytes.subarray(0, size), ends: ends.subarray(0, count) };
  return { patterns, isString, limits: limits.subarray(0, count), matching, quickOnly };
}
