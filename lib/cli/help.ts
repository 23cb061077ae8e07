import { type Command, FILTER } from "./arguments.ts";
import { COMMON_OPTIONS, OPTIONS, type Option, type OptionName } from "./options.ts";

const COLUMN = 26;

function optionLine(name: OptionName): string {
  const { short, value, help }: Option = OPTIONS[name];
  const written = `${short ? `-${short},` : "   "} --${name} ${value ?? ""}`;
  return `  ${written.padEnd(COLUMN)} ${help}`;
}

/** The help of one command, or of all. */
export function helpText(commands: Record<string, Command>, name: string): string {
  const describe = ([name, { usage, help, options }]: [string, Command]): string =>
    [["bbwt", name, usage].filter(Boolean).join(" "), `  ${help}`, ...options.map(optionLine)].join("\n");
  return [
    "Usage:",
    ...Object.entries(commands)
      .filter(([other]) => name === FILTER || other === name)
      .map(describe),
    ["Every command takes:", ...COMMON_OPTIONS.map(optionLine)].join("\n"),
    "As FILE, - is standard input. The exit status is 1 for bad data, and 2 for a wrong call.",
  ].join("\n\n");
}
