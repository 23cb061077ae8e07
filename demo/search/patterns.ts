// Reads a list of patterns as people paste or save it.

export interface NamedPattern {
  name: string;
  text: string;
}

export interface PatternList {
  patterns: NamedPattern[];
  /** The lines, from 1, that should hold bases and do not, such as a table's heading. */
  leftOut: number[];
}

/** What the patterns are looked for in. */
export type Alphabet = "text" | "bases" | "other sequences";

/** The first character that is neither white space, a base nor an IUPAC code. */
export function firstNonBase(text: string): string | undefined {
  return /[^ACGTURYSWKMBDHVNacgturyswkmbdhvn\s]/u.exec(text)?.[0];
}

/** The marks in 5′-ACGT-3′. */
const END_MARKS = /^5['′’]-?|-?3['′’]$/g;

/** A motif without what is copied along with it: a FASTA header, the marks of its ends, or GenBank's numbering. */
export function bareMotif(text: string): string {
  return text
    .trim()
    .replace(/^>.*/, "")
    .replace(END_MARKS, "")
    .replace(/(?<!\S)\d+(?!\S)/g, "");
}

/** A further column of a table holds patterns too, such as reverse primers, if it has this many bases a row. */
const LEAST_MEAN_LENGTH = 6;

interface Entry extends NamedPattern {
  line: number;
}

/** In a text, each line is a pattern as it stands. Sequences may also be FASTA, and bases a table with names. */
export function parsePatterns(list: string, alphabet: Alphabet): PatternList {
  const lines = list
    .split(/\r\n?|\n/)
    .map((text, at) => ({ name: "", text, line: at + 1 }))
    .filter(({ text }) => text.trim() !== "");
  if (alphabet === "text") return { patterns: lines, leftOut: [] };

  const rows: Entry[] = [];
  const records: Entry[] = [];
  for (const { text: untrimmed, line } of lines) {
    const [text, record] = [untrimmed.trim(), records.at(-1)];
    if (/^#|^[,;\s]*$/.test(text)) continue;
    if (text.startsWith(">")) records.push({ name: text.slice(1).trim().split(/\s/)[0], text: "", line });
    else if (record) record.text += text;
    else rows.push({ name: "", text: untrimmed, line });
  }

  const entries = [...(alphabet === "bases" ? parseTable(rows) : rows), ...records];
  const isUsable = ({ text }: Entry): boolean => text !== "" && !(alphabet === "bases" && firstNonBase(text));
  const unusable = entries.filter((entry) => !isUsable(entry));
  return { patterns: entries.filter(isUsable), leftOut: [...new Set(unusable.map(({ line }) => line))] };
}

/**
 * The column with the most bases holds patterns, as does any other with long ones, and the first other cell
 * with a letter names them. A single cell would not tell, because a heading such as "Tm" is made of IUPAC codes.
 */
function parseTable(rows: Entry[]): Entry[] {
  const separator = separatorOf(rows);
  const cellsOfRows = rows.map(({ text }) => cellsOf(text, separator));
  // Rows of another width are another table.
  const widths = new Set(cellsOfRows.map(({ length }) => length));
  const columnsByWidth = new Map(
    Array.from(widths, (width) => [
      width,
      columnsOfBases(cellsOfRows.filter(({ length }) => length === width)),
    ]),
  );
  return cellsOfRows.flatMap((cells, row) => {
    const columns = columnsByWidth.get(cells.length) as number[];
    const name = cells.find((cell, column) => !columns.includes(column) && /\p{L}/u.test(cell)) ?? "";
    return columns.map((column, at) => ({
      name: name && columns.length > 1 ? `${name}/${at + 1}` : name,
      text: cells[column],
      line: rows[row].line,
    }));
  });
}

function columnsOfBases(table: string[][]): number[] {
  const totals = table[0].map((_, column) =>
    table.reduce((sum, cells) => sum + (firstNonBase(cells[column]) ? 0 : cells[column].length), 0),
  );
  const most = totals.lastIndexOf(totals.reduce((a, b) => Math.max(a, b)));
  return [...totals.keys()].filter(
    (column) => column === most || totals[column] >= LEAST_MEAN_LENGTH * table.length,
  );
}

/** The one that most rows have. A comma comes last, because it may be a decimal point. */
function separatorOf(rows: Entry[]): string {
  const rowsWith = (separator: string): number => rows.filter(({ text }) => text.includes(separator)).length;
  return ["\t", ";", ","].sort((a, b) => rowsWith(b) - rowsWith(a))[0];
}

function cellsOf(row: string, separator: string): string[] {
  // A quoted cell may hold a separator.
  const cell = new RegExp(`(?<=^|${separator})(?:"(?:[^"]|"")*"|[^${separator}]*)`, "g");
  const cells = row.includes(separator) ? (row.match(cell) ?? []) : wordsOf(row.trim());
  return cells.map((text) => text.trim().replace(/^"|"$/g, "").replace(END_MARKS, ""));
}

/** A space may follow a name, or part the groups of one sequence, whose first group is never the shorter. */
function wordsOf(row: string): string[] {
  const [first, ...rest] = row.split(/\s+/);
  const isNamed = rest.length > 0 && (firstNonBase(first) || first.length < rest[0].length);
  return isNamed ? [first, rest.join("")] : [row];
}
