import { parseArgs } from "node:util";
import type { Client, JobOptions } from "bbwt";
import { UsageError } from "./failures.ts";

export interface Option {
  readonly help: string;
  readonly short?: string;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  /** Gives `undefined` for a value that is not `expected`. */
  readonly parse?: (text: string) => unknown;
  readonly expected?: string;
}

const UNITS = "KMGT";

function size(least: number, most: number, expected: string) {
  const parse = (text: string): number | undefined => {
    const [, number, unit] = text.toUpperCase().match(/^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$/) ?? [];
    const bytes = Math.floor(Number(number) * 1024 ** (UNITS.indexOf(unit) + 1));
    return bytes >= least && bytes <= most ? bytes : undefined;
  };
  return { value: "SIZE", parse, expected };
}

function count(pattern: RegExp, expected: string) {
  return { value: "N", parse: (text: string) => (pattern.test(text) ? Number(text) : undefined), expected };
}

export const OPTIONS = {
  output: { short: "o", value: "OUT", help: "where to write; - is standard output" },
  force: { short: "f", help: "overwrite OUT, or write binary data to a terminal" },
  "block-size": {
    ...size(2 ** 10, 2 ** 29, "a size from 1K to 512M"),
    help: "bytes per block; the default is 16M",
  },
  ebwt: { help: "FILE is an eBWT file: write its records as FASTA" },
  cais: { help: "write OUT.ebwt and OUT.ei, as cais does" },
  sequences: { help: "read FASTA or FASTQ, and index its records" },
  circular: { help: "the records are circles; implies --sequences" },
  "keep-case": { help: "keep lower-case letters" },
  "whole-headers": { help: "name a record by its whole header, not its first word" },
  json: { help: "print JSON" },
  patterns: { value: "FILE", help: "read patterns from FILE: one a line, or FASTA" },
  "both-strands": { help: "find each pattern's reverse complement too" },
  iupac: { help: "read N, R, Y and the like in a pattern as sets of bases" },
  mismatches: { ...count(/^[0-3]$/, "0, 1, 2 or 3"), help: "allow up to N substitutions, from 0 to 3" },
  "ignore-case": { short: "i", help: "match either case" },
  count: { short: "c", help: "print each pattern and its number of hits" },
  bed: { help: "print the hits as BED6" },
  memory: {
    ...size(2 ** 26, 2 ** 50, "a size from 64M, such as 2G"),
    help: "the most memory to use, such as 2G",
  },
  workers: { ...count(/^[1-9]\d{0,8}$/, "a whole number from 1"), help: "the most threads to work at once" },
  quiet: { short: "q", help: "show no progress bar" },
  help: { short: "h", help: "print this help" },
  version: { short: "V", help: "print the version" },
} satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;

export const COMMON_OPTIONS: OptionName[] = ["memory", "workers", "quiet", "help", "version"];

type ValueOf<O> = O extends { parse: unknown } ? number : O extends { value: string } ? string : boolean;

export type Flags = { readonly [Name in OptionName]?: ValueOf<(typeof OPTIONS)[Name]> };

/** One run of a command. `job` has the options for its calls to the client. */
export interface Run {
  readonly client: Client;
  readonly operands: string[];
  readonly flags: Flags;
  readonly job: JobOptions;
}

export interface Command {
  readonly usage: string;
  readonly help: string;
  readonly options: OptionName[];
  run(run: Run): Promise<void>;
}

/** A command line, checked. It has no `name` only if it asks for the help or the version. */
export function parseCall(
  args: string[],
  commands: Record<string, Command>,
): { name: string | undefined; operands: string[]; flags: Flags } {
  const { values, positionals } = split(args[0] === "help" ? ["--help", ...args.slice(1)] : args);
  const [name, ...operands] = positionals;
  if (name === undefined) {
    if (!values.help && !values.version) throw new UsageError("No command was given. See bbwt --help.");
  } else if (!Object.hasOwn(commands, name)) {
    throw new UsageError(`There is no command "${name}". Choose from ${Object.keys(commands).join(", ")}.`);
  }
  const flags = Object.entries(values).map(([key, given]) => {
    if (name && ![...commands[name].options, ...COMMON_OPTIONS].includes(key as OptionName)) {
      throw new UsageError(`${name} has no option --${key}. See bbwt ${name} --help.`);
    }
    return [key, typeof given === "string" ? parseValue(key as OptionName, given) : given];
  });
  return { name, operands, flags: Object.fromEntries(flags) };
}

function split(args: string[]): { values: Record<string, unknown>; positionals: string[] } {
  const options = Object.entries<Option>(OPTIONS).map(([name, { short, value }]) => [
    name,
    { type: value ? "string" : "boolean", ...(short && { short }) },
  ]);
  try {
    return parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true });
  } catch (error) {
    const [firstSentence] = (error as Error).message.split(/\.\s|\.$/);
    throw new UsageError(`${firstSentence}. See bbwt --help.`);
  }
}

function parseValue(name: OptionName, text: string): unknown {
  const { parse, expected = "a file's name" }: Option = OPTIONS[name];
  const value = parse ? parse(text) : text || undefined;
  if (value === undefined) throw new UsageError(`--${name} must be ${expected}, but got "${text}".`);
  return value;
}

/** Refuses the first of `names` that was given. */
export function refuseOptions(flags: Flags, names: OptionName[], reason: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new UsageError(`--${given} ${reason}.`);
}
