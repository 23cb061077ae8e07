// Checks the arguments of a query, and packs patterns for the worker. This runs for each of perhaps
// 100,000 calls in one go, so a string is only looked at, and is encoded when its batch is sent.

import { checkList, classOf, wrongType } from "../../contract/arguments.ts";
import { checkLength } from "../../contract/limits.ts";
import { type Matching, NO_LIMIT, type Queries } from "../../contract/queries.ts";
import type { Bytes } from "../../contract/types.ts";
import { copyOf } from "../../memory/arrays.ts";
import { GrowingArray } from "../../memory/growing-array.ts";
import { PackedBuilder } from "../../memory/packed-builder.ts";
import { viewOf } from "../sources/sources.ts";
import type { Pattern } from "./index-types.ts";

/** A checked pattern of our own, and the most hits that are wanted of it. */
export interface Search {
  readonly pattern: Pattern;
  readonly limit: number;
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
export function patternOf(pattern: unknown, read: (pattern: Pattern) => Pattern): Pattern {
  const letters = checked(pattern, 0, single, read);
  return typeof letters === "string" ? letters : copyOf(letters);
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

/** A copy of the `query` argument, exactly as it is. */
export function bytesOfQuery(query: unknown): Bytes {
  const own = checkedType(query, () => "query");
  checkLength(own.length);
  return typeof own === "string" ? new TextEncoder().encode(own) : copyOf(own);
}

export function packSearches(searches: Iterable<Search>, matching: Matching, quickOnly: boolean): Queries {
  const patterns = new PackedBuilder();
  const isString = new GrowingArray<Bytes>(Uint8Array);
  const limits = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);
  for (const { pattern, limit } of searches) {
    patterns.add(pattern);
    isString.push(Number(typeof pattern === "string"));
    limits.push(Math.min(limit, NO_LIMIT));
  }
  return { patterns: patterns.take(), isString: isString.take(), limits: limits.take(), matching, quickOnly };
}
