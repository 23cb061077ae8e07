import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import type { Client, JobOptions } from "bbwt";
import { UsageError } from "./failures.ts";
import { COMMON_OPTIONS, type Flags, OPTIONS, type Option, type OptionName } from "./options.ts";

/** One run of a command. `job` has the options for its calls to the client. */
export interface Run {
  readonly client: Client;
  readonly operands: string[];
  /** How many of the last operands came after `--`. */
  readonly literals: number;
  readonly flags: Flags;
  readonly job: JobOptions;
}

export interface Command {
  readonly usage: string;
  readonly help: string;
  readonly options: OptionName[];
  run(run: Run): Promise<void>;
}

const COMMAND_LINE = "/proc/self/cmdline";

/** What a command line with no command runs. */
export const FILTER = "";

/** A command line, checked. */
export function parseCall(
  args: string[],
  commands: Record<string, Command>,
): { name: string } & Pick<Run, "operands" | "literals" | "flags"> {
  checkEncoding(args);
  const { values, positionals, tokens } = split(args[0] === "help" ? ["--help", ...args.slice(1)] : args);
  const [name = FILTER, ...operands] = positionals;
  if (positionals[0] === FILTER || !Object.hasOwn(commands, name)) {
    const names = Object.keys(commands).filter((other) => other !== FILTER);
    throw new UsageError(`There is no command "${name}". Choose from ${names.join(", ")}.`);
  }
  const flags = Object.entries(values).map(([key, given]) => {
    if (![...commands[name].options, ...COMMON_OPTIONS].includes(key as OptionName)) {
      throw new UsageError(
        name === FILTER
          ? `--${key} needs a command. See bbwt --help.`
          : `${name} has no option --${key}. See bbwt ${name} --help.`,
      );
    }
    const parse = (text: unknown) => (typeof text === "string" ? parseValue(key as OptionName, text) : text);
    return [key, Array.isArray(given) ? given.map(parse) : parse(given)];
  });
  const terminator = tokens.findIndex(({ kind }) => kind === "option-terminator");
  return {
    name,
    operands,
    literals: terminator < 0 ? 0 : tokens.length - terminator - 1,
    flags: Object.fromEntries(flags),
  };
}

/** Node turns bytes that are not UTF-8 into U+FFFD, and so does npx. Linux can tell whether that was really typed. */
function checkEncoding(args: string[]): void {
  const garbled = args.find((text) => text.includes("\ufffd"));
  if (garbled === undefined) return;
  const canTell = existsSync(COMMAND_LINE) && !/^"?bbwt\b/.test(process.env.npm_lifecycle_script ?? "");
  if (canTell && isUtf8(readFileSync(COMMAND_LINE))) return;
  throw new UsageError(
    `The argument "${garbled}" is not UTF-8. Type it in a UTF-8 terminal, or rename the file.`,
  );
}

function split(args: string[]) {
  const options = Object.entries<Option>(OPTIONS).map(([name, { short, value, repeats = false }]) => [
    name,
    { type: value ? "string" : "boolean", multiple: repeats, ...(short && { short }) },
  ]);
  try {
    return parseArgs({ args, options: Object.fromEntries(options), allowPositionals: true, tokens: true });
  } catch (error) {
    const [firstSentence] = (error as Error).message.split(/\.\s|\.$/);
    throw new UsageError(`${firstSentence}. See bbwt --help.`);
  }
}

function parseValue(name: OptionName, text: string): unknown {
  const { parse, expected = "a name" }: Option = OPTIONS[name];
  const value = parse ? parse(text) : text || undefined;
  if (value === undefined) throw new UsageError(`--${name} must be ${expected}, but got "${text}".`);
  return value;
}
