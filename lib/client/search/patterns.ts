// Checks the arguments of a query, and packs patterns for the worker. This runs for each of perhaps
// 100,000 calls in one go, so a string is only looked at, and is encoded when its batch is sent.

import { checkInteger, checkOptional, classOf, wrongType } from "../../contract/arguments.ts";
import { NUCLEOTIDES } from "../../contract/nucleotides.ts";
import { MAX_MISMATCHES, type Matching, NO_LIMIT, type Queries } from "../../contract/queries.ts";
import { copyOf, grow } from "../../memory/arrays.ts";
import { viewOf } from "../sources/sources.ts";
import type { LocateOptions, Pattern, SequenceQuery } from "./index-types.ts";

/** A checked pattern of our own, and the most hits that are wanted of it. */
export interface Search {
  readonly pattern: Pattern;
  readonly limit: number;
}

/** What differs between the kinds of index. */
export interface PatternRules {
  matchingOf(options: SequenceQuery): Matching;
  /** What to search for in place of a pattern that is not empty. Bytes may be a view of the caller's. */
  clean(pattern: Pattern, matching: Matching, name: () => string): Pattern;
}

/** Equal settings give the same object, so that queries can be grouped by it. */
const matchings: Matching[] = [];

function matchingOf({
  strands = "forward",
  iupac = false,
  mismatches = 0,
  ignoreCase = false,
}: SequenceQuery): Matching {
  if (typeof strands !== "string") throw wrongType("options.strands", "a string", strands);
  if (strands !== "forward" && strands !== "both") {
    throw new RangeError(`options.strands must be "forward" or "both", but got ${JSON.stringify(strands)}.`);
  }
  checkOptional(iupac, "boolean", "options.iupac");
  checkOptional(ignoreCase, "boolean", "options.ignoreCase");
  checkInteger(mismatches, "options.mismatches", 0, MAX_MISMATCHES);
  const bothStrands = strands === "both";
  const key = 8 * mismatches + 4 * Number(bothStrands) + 2 * Number(iupac) + Number(ignoreCase);
  matchings[key] ??= { bothStrands, iupac, mismatches, ignoreCase };
  return matchings[key];
}

export const textRules: PatternRules = {
  matchingOf(options) {
    const matching = matchingOf(options);
    const option = matching.bothStrands
      ? "strands"
      : matching.iupac
        ? "iupac"
        : matching.mismatches && "mismatches";
    if (option) throw new RangeError(`options.${option} needs a sequence index, and this is a text index.`);
    return matching;
  },
  clean: (pattern) => pattern,
};

const ASCII_WHITESPACE = /[\t-\r ]/g;
const WHITESPACE = /\s/g;
const NO_COMPLEMENT = /* @__PURE__ */ new RegExp(`[^${NUCLEOTIDES}]`, "u");

const isWhitespace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);
const isNucleotide = (byte: number): boolean => NUCLEOTIDES.includes(String.fromCharCode(byte));

/** The rules for records that hold the bytes in `alphabet`. */
export function sequenceRules(alphabet: number[]): PatternRules {
  const dropsWhitespace = !alphabet.some(isWhitespace);
  // Text pasted from a document may hold other spaces. They can go only if no record could hold them.
  const spaces = alphabet.every((byte) => byte < 0x80) ? WHITESPACE : ASCII_WHITESPACE;
  const withoutWhitespace = (pattern: Pattern): Pattern => {
    if (typeof pattern === "string") return pattern.replace(spaces, "");
    return pattern.some(isWhitespace) ? pattern.filter((byte) => !isWhitespace(byte)) : pattern;
  };
  return {
    matchingOf,
    clean(pattern, { bothStrands }, name) {
      const cleaned = dropsWhitespace ? withoutWhitespace(pattern) : pattern;
      if (bothStrands) checkComplement(cleaned, name);
      return cleaned;
    },
  };
}

function checkComplement(pattern: Pattern, name: () => string): void {
  const odd =
    typeof pattern === "string"
      ? NO_COMPLEMENT.exec(pattern)?.[0]
      : pattern.find((byte) => !isNucleotide(byte));
  if (odd === undefined) return;
  const letter = JSON.stringify(typeof odd === "string" ? odd : String.fromCharCode(odd));
  throw new RangeError(
    `${name()} has no reverse complement, as ${letter} is not a nucleotide. Search it on the forward strand only.`,
  );
}

export function limitOf({ limit = Infinity }: LocateOptions): number {
  if (limit !== Infinity) checkInteger(limit, "options.limit");
  return limit;
}

function checked(pattern: unknown, rules: PatternRules, matching: Matching, name: () => string): Pattern {
  let own = pattern as Pattern;
  if (typeof pattern !== "string" && !(pattern instanceof Uint8Array && pattern.length > 0)) {
    if (classOf(pattern) !== "Uint8Array") throw wrongType(name(), "a string or a Uint8Array", pattern);
    own = viewOf(pattern as Uint8Array, name());
  }
  if (own.length === 0) throw new RangeError(`${name()} must not be empty.`);
  return rules.clean(own, matching, name);
}

const single = (): string => "pattern";

/** The `pattern` argument. Bytes are copied, since they are sent later. */
export function searchFor(pattern: unknown, limit: number, rules: PatternRules, matching: Matching): Search {
  const cleaned = checked(pattern, rules, matching, single);
  return { pattern: typeof cleaned === "string" ? cleaned : copyOf(cleaned), limit };
}

/** The `patterns` argument. Each must be used before the next is asked for. */
export function* searchesFor(
  patterns: unknown,
  limit: number,
  rules: PatternRules,
  matching: Matching,
): Iterable<Search> {
  const isIterable = typeof (patterns as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] === "function";
  if (!isIterable || typeof patterns === "string" || ArrayBuffer.isView(patterns)) {
    throw wrongType("patterns", "an iterable of patterns, such as an array", patterns);
  }
  let index = 0;
  const name = (): string => `patterns[${index}]`;
  for (const pattern of patterns as Iterable<unknown>) {
    yield { pattern: checked(pattern, rules, matching, name), limit };
    index++;
  }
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
