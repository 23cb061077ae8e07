// Which symbols of a sequence index each letter of a pattern matches.

import { BASES_OF, COMPLEMENTS, NUCLEOTIDES } from "../../../contract/nucleotides.ts";
import { otherCase } from "./case.ts";

/** Added to a letter, this stands for its complement. */
export const COMPLEMENTED = 256;

/** For each letter that a pattern may hold, and for its complement, the symbols to try in its place. */
export class Letters {
  /** How many different symbols the records hold. */
  readonly alphabetSize: number;
  /** From `alphabetSize × letter` on: those symbols, with the ones that match the letter first. */
  readonly candidates: Uint8Array;
  /** How many of them match the letter. */
  readonly matching = new Uint16Array(2 * COMPLEMENTED);

  /** `alphabet` is what the records hold, commonest first, so that a search can stop before the rare symbols. */
  constructor(alphabet: number[], iupac: boolean, ignoreCase: boolean) {
    this.alphabetSize = alphabet.length;
    this.candidates = new Uint8Array(2 * COMPLEMENTED * alphabet.length);
    const define = (letter: number, meaning: number): void => {
      const meanings = [meaning, ...(iupac ? basesOf(meaning) : [])];
      const matches = (symbol: number): boolean =>
        meanings.includes(symbol) || (ignoreCase && meanings.includes(otherCase(symbol)));
      const first = alphabet.filter(matches);
      this.matching[letter] = first.length;
      this.candidates.set(
        [...first, ...alphabet.filter((symbol) => !matches(symbol))],
        alphabet.length * letter,
      );
    };
    for (let letter = 0; letter < COMPLEMENTED; letter++) define(letter, letter);

    const held = String.fromCharCode(...alphabet);
    const isRna = /u/i.test(held) && !/t/i.test(held);
    const complements = isRna ? COMPLEMENTS.replace("T", "U").replace("t", "u") : COMPLEMENTS;
    for (let at = 0; at < NUCLEOTIDES.length; at++) {
      define(COMPLEMENTED + NUCLEOTIDES.charCodeAt(at), complements.charCodeAt(at));
    }
  }
}

/** The bases that a letter stands for, in its own case. */
function basesOf(letter: number): number[] {
  const upper = Math.min(letter, otherCase(letter));
  const bases = BASES_OF[String.fromCharCode(upper)] ?? "";
  return Array.from(bases, (base) => base.charCodeAt(0) + letter - upper);
}
