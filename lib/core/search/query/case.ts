// The other cases of a letter.

/** The other case of an ASCII letter. Any other byte stays as it is. */
export function otherCase(byte: number): number {
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x7a ? byte ^ 0x20 : byte;
}

const CASED = /\p{Changes_When_Casemapped}/u;
/** No letter beyond this code point has a case. */
const LAST_CASED = 0x1ffff;

/** Constants, made when they are first needed. */
let casedLetters: string | undefined;
const casesByLetter = new Map<number, Uint8Array[]>();

/**
 * A letter in all its cases, as UTF-8: those that a regular expression with the flags `iu` takes for
 * it, such as Σ, σ and ς, and its own upper and lower case where that is one letter.
 */
export function casesOf(utf8: Uint8Array): Uint8Array[] {
  const key = utf8.reduce((packed, byte) => packed * 256 + byte, 0);
  const known = casesByLetter.get(key);
  if (known) return known;
  const letter = new TextDecoder().decode(utf8);
  if (!CASED.test(letter)) return [utf8];
  casedLetters ??= listCasedLetters();
  const own = [letter, letter.toUpperCase(), letter.toLowerCase()].filter((form) => [...form].length === 1);
  const forms = new Set([...own, ...(casedLetters.match(new RegExp(letter, "giu")) ?? [])]);
  const cases = Array.from(forms, (form) => new TextEncoder().encode(form));
  casesByLetter.set(key, cases);
  return cases;
}

function listCasedLetters(): string {
  let letters = "";
  for (let point = 0; point <= LAST_CASED; point++) {
    const letter = String.fromCodePoint(point);
    if (CASED.test(letter)) letters += letter;
  }
  return letters;
}
