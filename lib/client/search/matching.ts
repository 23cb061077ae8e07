// The options of a query, checked, with the defaults of its index.

import { checkChoice, checkInteger, checkOptional, wrongType } from "../../contract/arguments.ts";
import { MAX_MISMATCHES, type Matching, type SequenceIndexFacts } from "../../contract/queries.ts";
import type { SequenceQuery } from "./index-types.ts";

/** Equal settings give the same object, so that queries can be grouped by it. */
const matchings = new Map<number | string, Matching>();

function matchingOf(options: SequenceQuery, nucleotides: boolean, ignoresCase: boolean): Matching {
  const { strands = nucleotides ? "both" : "forward", iupac = nucleotides } = options;
  const { mismatches = 0, ignoreCase = ignoresCase } = options;
  checkChoice(strands, "options.strands", "forward", "both");
  checkOptional(iupac, "boolean", "options.iupac");
  checkOptional(ignoreCase, "boolean", "options.ignoreCase");
  checkInteger(mismatches, "options.mismatches", 0, MAX_MISMATCHES);
  const exact = options.exact === undefined ? undefined : exactOf(options.exact);
  const bothStrands = strands === "both";
  const flags = 8 * mismatches + 4 * Number(bothStrands) + 2 * Number(iupac) + Number(ignoreCase);
  const key = exact ? `${flags},${exact}` : flags;
  const known = matchings.get(key);
  if (known) return known;
  const matching = { bothStrands, iupac, mismatches, ignoreCase, exact };
  matchings.set(key, matching);
  return matching;
}

function exactOf(exact: unknown): [start: number, end: number] {
  if (!Array.isArray(exact) || exact.length < 1 || exact.length > 2)
    throw wrongType("options.exact", "[start] or [start, end]", exact);
  const [start, end = Infinity] = exact;
  checkInteger(start, "options.exact[0]", Number.MIN_SAFE_INTEGER);
  if (end !== Infinity) checkInteger(end, "options.exact[1]", Number.MIN_SAFE_INTEGER);
  return [start, end];
}

export function textMatchingOf(options: SequenceQuery): Matching {
  const matching = matchingOf(options, false, false);
  const { bothStrands, iupac, mismatches, exact } = matching;
  const option = bothStrands ? "strands" : iupac ? "iupac" : mismatches ? "mismatches" : exact && "exact";
  if (option)
    throw optionError(option, `options.${option} needs a sequence index, and this is a text index.`);
  return matching;
}

export function sequenceMatchingOf(options: SequenceQuery, facts: SequenceIndexFacts): Matching {
  const { nucleotides, allowsCodes, keepCase } = facts;
  const matching = matchingOf(options, nucleotides, nucleotides && !keepCase);
  if (options.iupac && !nucleotides && !allowsCodes) {
    throw optionError(
      "iupac",
      "These records are not nucleotides, so a pattern's letters cannot be read as IUPAC codes. Leave out options.iupac.",
    );
  }
  return matching;
}

export function optionError(option: string, message: string): RangeError {
  return Object.assign(new RangeError(message), { option });
}
