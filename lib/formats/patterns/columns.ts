// Guesses what the columns of a table hold. One cell would not tell, because "Tm" and "R" are made of IUPAC codes.

import {
  faultInTable,
  isLikelySequence,
  isPlaceholder,
  resemblesSequence,
  type SequenceAlphabet,
} from "./cells.ts";

/** What a column of a table is for. The cells of several `"name"` columns make one name. */
export type ColumnRole = "name" | "pattern" | "ignored";

/** A further column holds patterns too, such as reverse primers, if its cells have this many bases on average. */
const LEAST_MEAN_LENGTH = 6;

const PATTERN_HEADING =
  /^(seq|sequence|primer|pattern|oligo|motif|probe|guide|tag|barcode|k-?mer|peptide)s?$/i;
const NAME_HEADING = /(^|[\s_])(name|id)$/i;

/** The cells of each column, without the empty ones and the marks for "none". */
export function columnsOf(table: string[][], width: number): string[][] {
  const columns = Array.from({ length: width }, (): string[] => []);
  for (const cells of table) {
    for (const [column, cell] of cells.entries()) if (!isPlaceholder(cell)) columns[column].push(cell);
  }
  return columns;
}

/** The column with the most letters of sequences, and any other with long ones. */
export function patternColumns(table: string[][], width: number, alphabet: SequenceAlphabet): number[] {
  if (width === 1) return [0];
  // A mere possibility decides only where nothing is likely.
  const weightOf = (cell: string): number =>
    cell.length * (isLikelySequence(cell, alphabet) ? 1 : faultInTable(cell, alphabet) ? 0 : 0.01);
  const columns = columnsOf(table, width);
  const totals = columns.map((cells) => cells.reduce((sum, cell) => sum + weightOf(cell), 0));
  const most = totals.lastIndexOf(totals.reduce((a, b) => Math.max(a, b)));
  // A first cell that is a word is a heading. In proteins, any name in capitals could be a sequence.
  const isLong = (cells: string[], total: number): boolean =>
    total > 0 && total >= LEAST_MEAN_LENGTH * (cells.length - Number(!isLikelySequence(cells[0], alphabet)));
  return [...totals.keys()].filter(
    (column) => column === most || (alphabet === "nucleotides" && isLong(columns[column], totals[column])),
  );
}

/** Whether a first row, which has these cells where the others have patterns, is a heading. */
export function isHeading(cells: string[], width: number, alphabet: SequenceAlphabet): boolean {
  if (cells.some((cell) => cell.length > 3 && PATTERN_HEADING.test(cell))) return true;
  if (width === 1 || cells.some((cell) => resemblesSequence(cell, alphabet))) return false;
  return cells.some((cell) => !isPlaceholder(cell) && faultInTable(cell, alphabet));
}

/**
 * The column that is headed as names. Or else the first with words or else with whole numbers, before the
 * patterns rather than after, and as many more of those before the patterns as it takes to tell rows apart.
 */
export function nameColumns(
  body: string[][],
  headings: string[],
  patterns: number[],
  width: number,
): number[] {
  const columns = columnsOf(body, width);
  const taken = new Set(patterns);
  const others = [...columns.keys()].filter((column) => !taken.has(column));
  const headed = others.find((column) => NAME_HEADING.test(headings[column] ?? ""));
  if (headed !== undefined) return [headed];

  const holding = (cell: RegExp): number[] =>
    others.filter((column) => columns[column].some((text) => cell.test(text)));
  const worded = holding(/\p{L}/u);
  const decimal = new Set(holding(/\d[.,]\d/));
  const numbered = holding(/\d/).filter((column) => !decimal.has(column));
  const leading = (some: number[]): number[] => some.filter((column) => column < patterns[0]);
  const areDistinct = (some: number[]): boolean =>
    new Set(body.map((cells) => some.map((column) => cells[column]).join("\t"))).size === body.length;
  const words = leading(worded);
  if (words.length === 0) return [...leading(numbered), ...worded, ...numbered].slice(0, 1);
  const enough = [1, 2, 3].find((count) => areDistinct(words.slice(0, count)));
  return words.slice(0, enough ?? 1);
}
