// Reads a list of patterns as people paste or save it: lines, a table, FASTA or FASTQ.

import { checkChoice, wrongType } from "../../contract/arguments.ts";
import { checkOptions } from "../../contract/options.ts";
import {
  END_MARKS,
  encodingFaultOf,
  faultInTable,
  faultOf,
  faultOfLine,
  type PatternAlphabet,
  type SequenceAlphabet,
} from "./cells.ts";
import { type ColumnRole, columnsOf, isHeading, nameColumns, patternColumns } from "./columns.ts";
import { type Line, type Row, rowsOf } from "./rows.ts";

/** The options of `parsePatterns`. */
export interface PatternListOptions {
  /** What the patterns are for; `"nucleotides"` if not given. For a `"text"`, each line is a pattern as it stands. */
  alphabet?: PatternAlphabet | undefined;
  /** The role of each column of a table, in place of the guess. Further columns are ignored. */
  columns?: readonly ColumnRole[] | undefined;
}

/** One pattern of a list. */
export interface ListedPattern {
  /** Its name, or `""` if it has none. */
  readonly name: string;
  /** What to search for. */
  readonly text: string;
  /** Its line, or that of its header, from 1. */
  readonly line: number;
  /** Its column in a table, from 0, and otherwise 0. */
  readonly column: number;
}

/** A cell, line or record that should hold a pattern, and does not. */
export interface LeftOutPattern extends ListedPattern {
  /** Words that follow its name or text, such as `has no sequence`. */
  readonly reason: string;
}

/** A column of a table, as it was understood. */
export interface PatternColumn {
  /** Its cell in the table's heading, or `""`. */
  readonly heading: string;
  /** Its first other cell that holds anything. */
  readonly example: string;
  /** What it was taken for. */
  readonly role: ColumnRole;
}

/** A list as it was understood. Only blank lines, comments and a table's heading are in neither list. */
export interface PatternList {
  /** What to search for, in order. */
  readonly patterns: ListedPattern[];
  /** What cannot be searched for, in order. */
  readonly leftOut: LeftOutPattern[];
  /** Empty unless the list is a table. */
  readonly columns: PatternColumn[];
}

type Entry = ListedPattern & { readonly reason: string | undefined };

/** A spreadsheet's empty row, and the line in which it may state its separator. */
const NO_CONTENT = /^([,;"\s]*|sep=.?)$/;
/** "#1" and "#A1" are the names of rows, if a sequence follows. */
const NUMBERED_ROW = /^# ?[A-Z]?\d\S*?[\s,;](.*[\s,;"'′’-])?([A-Z]{3}|[acgtu]{3})/;

/** How much of a line that looks at, so that a long one takes no long time. */
const ROW_START = 500;

/** Reads a list of patterns: one on each line, a table with names, FASTA or FASTQ. It runs on the calling thread. */
export function parsePatterns(text: string, options: PatternListOptions = {}): PatternList {
  checkArguments(text, options);
  const { alphabet = "nucleotides" } = options;
  const lines = text
    .replace(/^\ufeff/, "")
    .split(/\r\n?|\n/)
    .map((text, at) => ({ text, line: at + 1 }))
    .filter(({ text }) => text.trim() !== "");
  if (alphabet === "text") {
    return listOf(
      lines.map((line) => ({ ...line, name: "", column: 0, reason: encodingFaultOf(line.text) })),
    );
  }

  const first = lines.findIndex(({ text }) => !/^\s*[#;]/.test(text));
  if (/^\s*@/.test(lines[first]?.text ?? "") && lines.some(({ text }) => text.startsWith("+"))) {
    return listOf(fastqRecords(lines.slice(first), alphabet));
  }
  const firstHeader = lines.findIndex(({ text }) => /^\s*>/.test(text));
  const [above, fasta] =
    firstHeader < 0 ? [lines, []] : [lines.slice(0, firstHeader), lines.slice(firstHeader)];
  const isComment = (text: string): boolean =>
    text.startsWith("#")
      ? !NUMBERED_ROW.test(text.slice(0, ROW_START))
      : text.startsWith(";") && fasta.length > 0;
  const rows = above.filter(({ text }) => !NO_CONTENT.test(text) && !isComment(text.trim()));
  const { entries, columns } = readTable(rowsOf(rows, alphabet), alphabet, options.columns);
  return listOf(entries.concat(fastaRecords(fasta, alphabet)), columns);
}

function listOf(entries: Entry[], columns: PatternColumn[] = []): PatternList {
  return {
    patterns: entries
      .filter(({ reason }) => !reason)
      .map(({ name, text, line, column }) => ({ name, text, line, column })),
    leftOut: entries.filter((entry): entry is LeftOutPattern => entry.reason !== undefined),
    columns,
  };
}

/** A row of one cell belongs to no column: it is a pattern with no name, or a title. */
function readTable(
  rows: Row[],
  alphabet: SequenceAlphabet,
  given: readonly ColumnRole[] | undefined,
): { entries: Entry[]; columns: PatternColumn[] } {
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 1);
  const table = rows.map(({ cells }) => cells).filter((cells) => cells.length > 1 || width === 1);
  const all = [...Array(width).keys()];
  const roles = width > 1 ? given : undefined;
  const withRole = (role: ColumnRole) => roles && all.filter((column) => roles[column] === role);

  const guessed = patternColumns(table, width, alphabet);
  const patterns = withRole("pattern") ?? guessed;
  const firstCells = guessed.map((column) => table[0]?.[column] ?? "");
  const headings = table.length > 1 && isHeading(firstCells, width, alphabet) ? table[0] : [];
  const body = table.filter((cells) => cells !== headings);
  const names = withRole("name") ?? nameColumns(body, headings, patterns, width);

  const numbers = new Map(patterns.map((column, at) => [column, at + 1]));
  const entries = rows.flatMap(({ cells, line }): Entry[] => {
    if (cells === headings) return [];
    if (cells.length === 1) {
      return [{ name: "", text: cells[0], line, column: 0, reason: faultOfLine(cells[0], alphabet) }];
    }
    const rowName = names.flatMap((column) => cells[column] || []).join(" ");
    const filled = [...cells.keys()].filter((column) => cells[column] && numbers.has(column));
    return (filled.length > 0 ? filled : patterns.slice(0, 1)).map((column) => {
      const suffix = headings[column] ? ` ${headings[column]}` : `/${numbers.get(column)}`;
      const name = rowName && patterns.length > 1 ? rowName + suffix : rowName;
      const text = cells[column] ?? "";
      return { name, text, line, column, reason: faultInTable(text, alphabet) };
    });
  });
  const examples = columnsOf(body, width);
  const describe = (column: number): PatternColumn => ({
    heading: headings[column] ?? "",
    example: examples[column][0] ?? "",
    role: numbers.has(column) ? "pattern" : names.includes(column) ? "name" : "ignored",
  });
  return { entries, columns: width > 1 ? all.map(describe) : [] };
}

/** A record whose `name` is still its whole header. */
interface Draft {
  readonly name: string;
  readonly line: number;
  text: string;
  reason?: string;
}

const draftOf = ({ text, line }: Line): Draft => ({ name: text.trim().slice(1).trim(), text: "", line });

function fastaRecords(lines: Line[], alphabet: SequenceAlphabet): Entry[] {
  const drafts: Draft[] = [];
  for (const line of lines) {
    const text = line.text.trim();
    if (text.startsWith(">")) drafts.push(draftOf(line));
    else if (!/^[#;]/.test(text)) drafts[drafts.length - 1].text += text;
  }
  return entriesOf(drafts, alphabet);
}

function fastqRecords(lines: Line[], alphabet: SequenceAlphabet): Entry[] {
  const drafts: Draft[] = [];
  for (let at = 0; at < lines.length; ) {
    const hasHeader = lines[at].text.trim().startsWith("@");
    const draft = draftOf(lines[at++]);
    while (at < lines.length && !lines[at].text.startsWith("+")) draft.text += lines[at++].text.trim();
    let qualities = 0;
    for (at++; at < lines.length && qualities < draft.text.length; at++)
      qualities += lines[at].text.trim().length;
    if (!hasHeader || qualities !== draft.text.length) draft.reason = "is not a whole FASTQ record";
    drafts.push(draft);
  }
  return entriesOf(drafts, alphabet);
}

/** A record is named by its header's first word, unless another record has that word too. */
function entriesOf(drafts: Draft[], alphabet: SequenceAlphabet): Entry[] {
  const words = drafts.map(({ name }) => name.split(/\s/, 1)[0]);
  const uses = new Map<string, number>();
  for (const word of words) uses.set(word, (uses.get(word) ?? 0) + 1);
  return drafts.map((draft, at) => {
    const text = draft.text.replace(END_MARKS, "").replace(/\s/g, "");
    const name = uses.get(words[at]) === 1 ? words[at] : draft.name;
    return { name, text, line: draft.line, column: 0, reason: draft.reason ?? faultOf(text, alphabet) };
  });
}

function checkArguments(text: string, options: PatternListOptions): void {
  if (typeof text !== "string") throw wrongType("text", "a string", text);
  checkOptions(options);
  const { alphabet = "nucleotides", columns = [] } = options;
  checkChoice(alphabet, "options.alphabet", "nucleotides", "letters", "text");
  if (!Array.isArray(columns)) throw wrongType("options.columns", "an array", columns);
  for (const [at, role] of columns.entries())
    checkChoice(role, `options.columns[${at}]`, "name", "pattern", "ignored");
}
