// The patterns of a call, typed or from files, and errors that say where a pattern came from.

import { existsSync, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import {
  type ColumnRole,
  type PatternAlphabet,
  type PatternError,
  parsePatterns,
  readPatternText,
} from "bbwt";
import type { Run } from "../arguments.ts";
import { blame, UsageError } from "../failures.ts";
import type { Input } from "../io/inputs.ts";

export interface Pattern {
  readonly text: string;
  /** What the output calls it. */
  readonly label: string;
  /** Where it stands, unless it was typed. */
  readonly file?: string;
  readonly line?: number;
  /** Whether it was typed before any `--`, and is the name of a file. */
  readonly namesFile?: boolean;
}

const SHOWN_LETTERS = 60;

/** The library's last sentence names an option of its own. These stand in its place. */
const ADVICE: Record<string, string> = {
  iupac: "Pass --iupac if its codes stand for sets of bases, or --no-iupac if they are plain letters.",
  strands: "Search for it with --forward-only.",
};

/** The operands after the index. */
export function typedPatterns({ operands, literals }: Run): Pattern[] {
  return operands.slice(1).map((text, at, all) => {
    if (text === "") throw new UsageError("A pattern must not be empty.");
    const namesFile = at < all.length - literals && existsSync(text) && !statSync(text).isDirectory();
    return { text, label: text, namesFile };
  });
}

/** All patterns of a file. One that cannot be searched for is an error, since nobody would see a note of it. */
export async function readPatterns(
  { client, flags }: Run,
  input: Input,
  wanted: PatternAlphabet,
): Promise<Pattern[]> {
  const file = new Blob([await buffer(input.chunks())]);
  const list = await readPatternText(file).catch(blame([input]));
  const alphabet = wanted === "text" && (await client.identify(file)).format === "fasta" ? "letters" : wanted;
  const columns = flags.columns?.split(",") as ColumnRole[] | undefined;
  const { patterns, leftOut, columns: understood } = parsePatterns(list, { alphabet, columns });
  if (leftOut.length > 0) {
    const { name, text, line, reason } = leftOut[0];
    const shown = text.length > SHOWN_LETTERS ? `${text.slice(0, SHOWN_LETTERS)}…` : text;
    const subject = [name, shown && JSON.stringify(shown)].filter(Boolean).join(": ") || "it";
    const roles = understood.map(({ role }) => role).join(",");
    const advice = roles && ` The table was read as --columns ${roles}.`;
    throw new Error(`${input.name}, line ${line}: ${subject} ${reason}.${advice}`);
  }
  if (patterns.length === 0) throw new Error(`${input.name}: holds no patterns.`);
  return patterns.map(({ name, text, line }) => ({ text, label: name || text, file: input.name, line }));
}

export function fileAsPattern({ text }: Pattern): UsageError {
  return new UsageError(
    `"${text}" is a file, and is not found as a pattern. To read patterns from it, pass --patterns. To search for its name, put -- before it.`,
  );
}

/** For `catch`, after a query of `patterns`: a bad one is bad data if it came from a file, and otherwise a wrong call. */
export function blamePattern(patterns: Pattern[]): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof RangeError)) throw error;
    const { message, patternIndex, option = "" } = error as Partial<PatternError> & Error;
    const pattern = patterns[patternIndex ?? -1];
    if (!pattern) throw option ? new UsageError(message.replace(`options.${option}`, `--${option}`)) : error;
    if (pattern.namesFile) throw fileAsPattern(pattern);
    const words =
      option in ADVICE ? `${message.slice(0, message.lastIndexOf(". "))}. ${ADVICE[option]}` : message;
    throw pattern.file ? new Error(`${pattern.file}, line ${pattern.line}: ${words}`) : new UsageError(words);
  };
}
