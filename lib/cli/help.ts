import { COMMON_OPTIONS, type Command, OPTIONS, type Option, type OptionName } from "./arguments.ts";

const COLUMN = 22;

function optionLine(name: OptionName): string {
  const { short, value, help }: Option = OPTIONS[name];
  const written = `${short ? `-${short},` : "   "} --${name} ${value ?? ""}`;
  return `  ${written.padEnd(COLUMN)} ${help}`;
}

/** The help of one command, or of all. */
export function helpText(commands: Record<string, Command>, name: string | undefined): string {
  const describe = ([name, { usage, help, options }]: [string, Command]): string =>
    [`bbwt ${name} ${usage}`, `  ${help}`, ...options.map(optionLine)].join("\n");
  return [
    "Usage:",
    ...Object.entries(commands)
      .filter(([other]) => other === (name ?? other))
      .map(describe),
    ["Every command takes:", ...COMMON_OPTIONS.map(optionLine)].join("\n"),
    "As FILE, - is standard input. The exit status is 1 for bad data, and 2 for a wrong call.",
  ].join("\n\n");
}
