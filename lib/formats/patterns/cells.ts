// What one cell of a list of patterns may be: a sequence, a word, or a mark for "none".

/** What the patterns are looked for in. `"letters"` is any other sequences, such as proteins. */
export type PatternAlphabet = "nucleotides" | "letters" | "text";

export type SequenceAlphabet = Exclude<PatternAlphabet, "text">;

/** The marks in 5′-ACGT-3′. */
export const END_MARKS = /(^|\s)5\s?['′’][-–]?|[-–]?3\s?['′’](?=\s|$)/g;

/** "NA" and "ND" are made of IUPAC codes, and would match nearly everywhere. */
const PLACEHOLDER = /^(n[./]?[ad]\.?|nan|tb[ad]|none|null|[-.]+)$/i;

/** As "Standard" and "Actin" are: codes alone, but no sequence is written so. */
const CAPITALISED = /^[A-Z][a-z]+$/;

/** Suppliers print (A/T) as well as [AT]. */
const CHOICE = /[([][ACGTU](\/[ACGTU])+[)\]]/gi;

const FOREIGN_CHARACTER = {
  nucleotides: /[^ACGTURYSWKMBDHVNIacgturyswkmbdhvni[\].\s-]/u,
  letters: /[^A-Za-z*.\s-]/u,
};

const countOf = (text: string, letters: RegExp): number => text.length - text.replace(letters, "").length;

export const isPlaceholder = (cell: string): boolean => cell === "" || PLACEHOLDER.test(cell);

/** Why this cannot be a sequence, if it cannot. It completes a sentence that starts with the cell. */
export function faultOf(cell: string, alphabet: SequenceAlphabet): string | undefined {
  if (cell === "") return "has no sequence";
  const foreign = FOREIGN_CHARACTER[alphabet].exec(cell.replace(CHOICE, ""))?.[0];
  if (foreign === undefined) return undefined;
  const expected = alphabet === "nucleotides" ? "nucleotide code" : "letter";
  return encodingFaultOf(cell) ?? `holds ${JSON.stringify(foreign)}, which is no ${expected}`;
}

/** Decoding leaves U+FFFD for a byte that is not UTF-8, and UTF-16 without its mark leaves zeros. */
export function encodingFaultOf(text: string): string | undefined {
  return /[\0\ufffd]/.test(text) ? "is not UTF-8, or UTF-16 with a byte order mark" : undefined;
}

/** The share of the letters that are typical of a sequence and not of a word. N counts neither way. */
function typicalShare(cell: string, alphabet: SequenceAlphabet): number {
  if (CAPITALISED.test(cell) || isPlaceholder(cell)) return 0;
  const typical = countOf(cell, alphabet === "nucleotides" ? /[ACGTU]/gi : /[A-Z]/g);
  return typical / Math.max(1, countOf(cell, alphabet === "nucleotides" ? /[^\sN[\]]/gi : /[^\s*.-]/g));
}

/** Whether it is far more likely a sequence than a name. */
export function isLikelySequence(cell: string, alphabet: SequenceAlphabet): boolean {
  return faultOf(cell, alphabet) === undefined && typicalShare(cell, alphabet) > 0.5;
}

/** Whether it was meant as a sequence, though it may have a wrong letter. */
export function resemblesSequence(cell: string, alphabet: SequenceAlphabet): boolean {
  return cell.length >= 4 && (typicalShare(cell, alphabet) >= 0.7 || isLikelySequence(cell, alphabet));
}

/** `faultOf` for a cell beside others, where a short word of codes is more likely a heading or a remark. */
export function faultInTable(cell: string, alphabet: SequenceAlphabet): string | undefined {
  const isWord = CAPITALISED.test(cell) || (cell.length < 4 && typicalShare(cell, alphabet) <= 0.5);
  return faultOf(cell, alphabet) ?? (isWord || isPlaceholder(cell) ? "is a word, not a sequence" : undefined);
}

/** Why a line that is one cell cannot be searched for, if it cannot. */
export function faultOfLine(cell: string, alphabet: SequenceAlphabet): string | undefined {
  return isPlaceholder(cell) ? faultInTable(cell, alphabet) : faultOf(cell, alphabet);
}
