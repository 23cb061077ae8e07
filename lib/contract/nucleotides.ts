// The IUPAC codes for nucleotides. Lower-case letters relate to each other as upper-case ones do.

/** The code of each set of bases, where A is 1, C is 2, G is 4 and T is 8. */
const CODE_OF_SET = " ACMGRSVTWYHKDBN";
const T = 8;

/** All letters that have a complement, the two signs for a gap included. */
export const NUCLEOTIDES = "ACGTURYKMSWBDHVNacgturykmswbdhvn.-";
/** The complement of each of `NUCLEOTIDES`, in DNA. */
const COMPLEMENTS = "TGCAAYRMKSWVHDBNtgcaayrmkswvhdbn.-";

const isLowerCase = (byte: number): boolean => byte >= 0x61 && byte <= 0x7a;

/** Only ASCII letters change. */
export const upperCaseOf = (byte: number): number => (isLowerCase(byte) ? byte - 0x20 : byte);

/** The set of bases that a letter stands for, which is empty if it is no code. U is T, and inosine is any base. */
function basesOf(byte: number): number {
  const letter = String.fromCharCode(upperCaseOf(byte));
  return Math.max(0, CODE_OF_SET.indexOf(letter === "U" ? "T" : letter === "I" ? "N" : letter));
}

/** The upper-case code for all that some codes stand for. */
export function codeFor(codes: string): string {
  return CODE_OF_SET[Array.from(codes).reduce((bases, code) => bases | basesOf(code.charCodeAt(0)), 0)];
}

/** How letters are compared. */
export interface Likeness {
  readonly iupac: boolean;
  readonly ignoreCase: boolean;
  /** Whether U and T are alike even without `iupac`. */
  readonly nucleotides: boolean;
}

/** Whether a pattern's `letter` matches a record's `symbol`. A code matches each code that it covers. */
export function isMatch(
  letter: number,
  symbol: number,
  { iupac, ignoreCase, nucleotides }: Likeness,
): boolean {
  if (!ignoreCase && isLowerCase(letter) !== isLowerCase(symbol)) return false;
  if (upperCaseOf(letter) === upperCaseOf(symbol)) return true;
  const [wanted, held] = [basesOf(letter), basesOf(symbol)];
  return iupac ? held !== 0 && (held & ~wanted) === 0 : nucleotides && wanted === T && held === T;
}

/** The complement of each byte, among letters of which `held` occur. A byte that has none stands for itself. */
export function complementsAmong(held: { includes(byte: number): boolean }): Uint8Array {
  const holds = (letter: string): boolean =>
    held.includes(letter.charCodeAt(0)) || held.includes(letter.charCodeAt(0) | 0x20);
  const letters = holds("U") && !holds("T") ? COMPLEMENTS.replace("T", "U").replace("t", "u") : COMPLEMENTS;
  const complements = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  for (let at = 0; at < letters.length; at++)
    complements[NUCLEOTIDES.charCodeAt(at)] = letters.charCodeAt(at);
  return complements;
}

/** What the letters of an index are, gaps aside. */
export interface Composition {
  /** A, C, G, T, U and N make up nine tenths of them. */
  readonly nucleotides: boolean;
  /** At most a twentieth of them are no code. */
  readonly allowsCodes: boolean;
}

/** `counts` tells how often each byte occurs. */
export function compositionOf(counts: ArrayLike<number>): Composition {
  const sum = (letters: string): number =>
    Array.from(letters).reduce((total, letter) => total + counts[letter.charCodeAt(0)], 0);
  const gaps = sum(".-");
  const letters = Array.from(counts).reduce((total, count) => total + count, 0) - gaps;
  return {
    nucleotides: letters > 0 && 10 * sum("ACGTUNacgtun") >= 9 * letters,
    allowsCodes: 20 * (sum(NUCLEOTIDES) - gaps) >= 19 * letters,
  };
}
