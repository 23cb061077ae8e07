// Which symbols of a sequence index each letter of a pattern matches.

import { complementsAmong, isMatch, type Likeness, upperCaseOf } from "../../../contract/nucleotides.ts";

/** Added to a letter, this stands for its complement. */
export const COMPLEMENTED = 256;

const N = 0x4e;

/** For each letter that a pattern may hold, and for its complement, the symbols to try in its place. */
export class Letters {
  /** How many different symbols the records hold. */
  readonly alphabetSize: number;
  /** From `alphabetSize × letter` on: those symbols, with the ones that match the letter first. */
  readonly candidates: Uint8Array;
  /** How many of them match the letter. */
  readonly matching = new Uint16Array(2 * COMPLEMENTED);
  private readonly nucleotides: boolean;
  private ofReads: number[][] | undefined;

  /** `alphabet` is what the records hold, commonest first, so that a search can stop before the rare symbols. */
  constructor(alphabet: number[], likeness: Likeness) {
    this.nucleotides = likeness.nucleotides;
    this.alphabetSize = alphabet.length;
    this.candidates = new Uint8Array(2 * COMPLEMENTED * alphabet.length);
    const complements = complementsAmong(alphabet);
    for (let letter = 0; letter < 2 * COMPLEMENTED; letter++) {
      const meaning = letter < COMPLEMENTED ? letter : complements[letter - COMPLEMENTED];
      const first = alphabet.filter((symbol) => isMatch(meaning, symbol, likeness));
      this.matching[letter] = first.length;
      this.candidates.set(
        [...first, ...alphabet.filter((symbol) => !first.includes(symbol))],
        alphabet.length * letter,
      );
    }
  }

  matches(letter: number, symbol: number): boolean {
    const first = this.alphabetSize * letter;
    return this.candidates.indexOf(symbol, first) < first + this.matching[letter];
  }

  /** The symbols that each letter of a read matches, in order. Among nucleotides, N matches none. */
  inReads(): number[][] {
    this.ofReads ??= Array.from(this.matching, (count, letter) => {
      if (this.nucleotides && upperCaseOf(letter % COMPLEMENTED) === N) return [];
      const first = this.alphabetSize * letter;
      return Array.from(this.candidates.subarray(first, first + count)).sort((a, b) => a - b);
    });
    return this.ofReads;
  }
}
