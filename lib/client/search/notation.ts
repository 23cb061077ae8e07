// How a sequence index reads a pattern. A letter that could only ever give no hits is refused.

import { codeFor, isMatch, NUCLEOTIDES } from "../../contract/nucleotides.ts";
import type { Matching, SequenceIndexFacts } from "../../contract/queries.ts";
import type { Pattern, SequenceQuery } from "./index-types.ts";
import { firstOutside, quoted, setOf, textOf } from "./letters.ts";
import { optionError } from "./matching.ts";

/** With more, a pattern is more likely a failed read than a question. */
const MOST_NS = 16;

const CODES = NUCLEOTIDES.slice(0, -2);
const PLAIN_BASES = /^[ACGT]+$/;
const ASCII_WHITESPACE = /[\t-\r ]/g;
const WHITESPACE = /\s/g;
const FIVE_PRIME = /^\s*5\s*['′’‘´`ʹ]\s*[-‐-―−]?(?=.)/su;
const THREE_PRIME = /(.)[-‐-―−]?\s?3\s?['′’‘´`ʹ]\s*$/su;
/** `[AT]`, `[A/T]` or `(A/T)`. */
const CHOICE = /\[((?:[ACGTURYKMSWBDHVN]\/?)+)\]|\(((?:[ACGTU]\/)+[ACGTU])\)/gi;

const isWhitespace = (byte: number): boolean => byte === 0x20 || (byte >= 0x09 && byte <= 0x0d);

/** What to search for in place of a pattern that is not empty. Bytes may be a view of the caller's. */
export type ReadPattern = (pattern: Pattern, matching: Matching, options: SequenceQuery) => Pattern;

export function notationOf({ alphabet, nucleotides, upperCased }: SequenceIndexFacts): ReadPattern {
  const dropsWhitespace = !alphabet.some(isWhitespace);
  // Text pasted from a document may hold other spaces. They can go only if no record could hold them.
  const spaces = alphabet.every((byte) => byte < 0x80) ? WHITESPACE : ASCII_WHITESPACE;
  const withoutWhitespace = <T extends Pattern>(pattern: T): T => {
    if (!dropsWhitespace) return pattern;
    if (typeof pattern === "string") return pattern.replace(spaces, "") as T;
    return (pattern.some(isWhitespace) ? pattern.filter((byte) => !isWhitespace(byte)) : pattern) as T;
  };

  if (!nucleotides) {
    const complemented = setOf(NUCLEOTIDES);
    return (pattern, { bothStrands }) => {
      const letters = withoutWhitespace(pattern);
      const odd = bothStrands && firstOutside(letters, complemented);
      if (!odd) return letters;
      const cause = `has no reverse complement, as ${quoted(odd)} is not a nucleotide`;
      throw optionError(
        "strands",
        `The pattern ${quoted(pattern)} ${cause}. Search it on the forward strand only.`,
      );
    };
  }

  const allowedBytes = [0, 1, 2, 3].map((setting) => {
    const likeness = { iupac: false, ignoreCase: upperCased || setting >= 2, nucleotides };
    const isHeld = (byte: number): boolean => alphabet.some((symbol) => isMatch(byte, symbol, likeness));
    return setOf(setting % 2 ? `${CODES}Ii` : CODES).map((isCode, byte) => isCode || Number(isHeld(byte)));
  });
  return (pattern, { iupac, ignoreCase }, options) => {
    if (typeof pattern === "string" && PLAIN_BASES.test(pattern)) return pattern;
    const allowed = allowedBytes[Number(iupac) + 2 * Number(ignoreCase)];
    let letters = pattern;
    if (firstOutside(letters, allowed)) letters = withoutWhitespace(letters);
    if (firstOutside(letters, allowed)) {
      const bare = withoutWhitespace(textOf(letters)).replace(FIVE_PRIME, "").replace(THREE_PRIME, "$1");
      letters = iupac ? bare.replace(CHOICE, codeOfChoice) : bare;
      const odd = firstOutside(letters, allowed);
      if (odd) throw oddLetter(pattern, odd, iupac);
    }
    if (options.iupac === undefined && letters.length > MOST_NS) checkNs(letters);
    return letters;
  };
}

function codeOfChoice(_: string, inBrackets?: string, inParentheses?: string): string {
  const codes = inBrackets ?? inParentheses ?? "";
  return codes === codes.toLowerCase() ? codeFor(codes).toLowerCase() : codeFor(codes);
}

function oddLetter(pattern: Pattern, letter: string, iupac: boolean): RangeError {
  const start = `The pattern ${quoted(pattern)} holds ${quoted(letter)}`;
  if (!iupac && "Ii[(".includes(letter))
    return optionError("iupac", `${start}, which stands for several bases. That needs options.iupac.`);
  const advice =
    letter === "\ufffd" ? "It was not written as UTF-8." : "Give one sequence, as letters alone.";
  return new RangeError(`${start}, which is no nucleotide code and is in no record. ${advice}`);
}

function checkNs(letters: Pattern): void {
  let count = 0;
  for (let at = 0; at < letters.length; at++)
    if (((typeof letters === "string" ? letters.charCodeAt(at) : letters[at]) | 0x20) === 0x6e) count++;
  if (count <= MOST_NS) return;
  throw optionError(
    "iupac",
    `The pattern ${quoted(letters)} has ${count} Ns, as a failed read would. Set options.iupac: true if each stands for any base, or false to find the Ns themselves.`,
  );
}
