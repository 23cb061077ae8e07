import { UsageError } from "./failures.ts";

export interface Option {
  readonly help: string;
  readonly short?: string;
  /** What the help calls its value. A switch has none. */
  readonly value?: string;
  /** Gives `undefined` for a value that is not `expected`. */
  readonly parse?: (text: string) => unknown;
  readonly expected?: string;
  /** Whether it may be given more than once, for a list of values. */
  readonly repeats?: true;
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

function count(least: number, most?: number) {
  const parse = (text: string): number | undefined =>
    /^\d{1,9}$/.test(text) && Number(text) >= least && Number(text) <= (most ?? Infinity)
      ? Number(text)
      : undefined;
  return { value: "N", parse, expected: `a whole number from ${least}${most ? ` to ${most}` : ""}` };
}

function word(value: string, allowed: RegExp, expected: string) {
  return { value, parse: (text: string) => (allowed.test(text) ? text : undefined), expected };
}

export const OPTIONS = {
  output: { short: "o", value: "OUT", help: "where to write; - is standard output" },
  force: { short: "f", help: "overwrite OUT, or write binary data to a terminal" },
  decompress: { short: "d", help: "decompress" },
  "block-size": {
    ...size(2 ** 10, 2 ** 29, "a size from 1K to 512M"),
    help: "bytes per block; the default is 16M",
  },
  "max-output-size": {
    ...size(0, Number.MAX_SAFE_INTEGER, "a size, such as 500G"),
    help: "refuse to write more; the default is 64G or 10,000 times the input",
  },
  raw: { help: "take the bytes as they are, whatever they look like" },
  ebwt: { help: "refuse anything but an eBWT file" },
  cais: { help: "write OUT.ebwt and OUT.ei, as cais does" },
  sequences: { help: "refuse anything but sequences" },
  circular: { help: "the records are circles" },
  "keep-case": { help: "keep lower-case letters" },
  "whole-headers": { help: "name a record by its whole header, not its first word" },
  sample: { value: "NAME", repeats: true, help: "a sample's name; may be repeated" },
  json: { help: "print JSON" },
  patterns: {
    value: "FILE",
    repeats: true,
    help: "read patterns from FILE: lines, a table or FASTA; may be repeated",
  },
  columns: {
    ...word(
      "ROLES",
      /^(name|pattern|ignored)(,(name|pattern|ignored))*$/,
      "a list such as name,ignored,pattern",
    ),
    help: "what a table's columns are, such as name,ignored,pattern",
  },
  "forward-only": { help: "search one strand" },
  "both-strands": { help: "search both strands, as is the default for nucleotides" },
  "no-iupac": { help: "take N, R, Y and the like as plain letters" },
  iupac: { help: "take them as sets of bases, as is the default for nucleotides" },
  mismatches: { ...count(0, 5), help: "allow up to N substitutions, from 0 to 5" },
  "exact-end": { ...count(1), help: "allow none in a pattern's last N letters" },
  pam: {
    ...word("PAM", /^[ACGTURYKMSWBDHVN]+$/i, "nucleotide codes, such as NGG"),
    help: "what must follow each pattern with no mismatch, such as NGG",
  },
  "ignore-case": { short: "i", help: "match either case" },
  limit: { ...count(0), help: "print at most N hits of each pattern" },
  count: { short: "c", help: "print each pattern and its number of hits" },
  "count-by": {
    ...word("GROUP", /^(sample|record)$/, "sample or record"),
    help: "print the numbers of hits by sample or by record",
  },
  bed: { help: "print the hits as BED6" },
  matched: { help: "add each hit's letters, with the mismatches in lower case" },
  "min-length": { ...count(1), help: "the shortest match; the default is 19" },
  "max-hits": { ...count(0), help: "the most hits to print of a match; the default is 20" },
  "max-length": { ...count(1), help: "the longest product; the default is 5000" },
  "reverse-complement": { help: "print the other strand" },
  memory: {
    ...size(2 ** 26, 2 ** 50, "a size from 64M, such as 2G"),
    help: "the most memory to use, such as 2G",
  },
  workers: { ...count(1), help: "the most threads to work at once" },
  quiet: { short: "q", help: "show no progress bar" },
  help: { short: "h", help: "print this help" },
  version: { short: "V", help: "print the version" },
} satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;

export const COMMON_OPTIONS: OptionName[] = ["memory", "workers", "quiet", "help", "version"];

type ValueOf<O> = O extends { repeats: true }
  ? string[]
  : O extends { parse(text: string): infer Value }
    ? Value
    : O extends { value: string }
      ? string
      : boolean;

export type Flags = { readonly [Name in OptionName]?: ValueOf<(typeof OPTIONS)[Name]> };

/** Refuses the first of `names` that was given. */
export function refuseOptions(flags: Flags, names: readonly OptionName[], reason: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new UsageError(`--${given} ${reason}.`);
}
