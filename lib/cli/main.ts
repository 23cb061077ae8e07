#!/usr/bin/env node
// The command `bbwt`: a thin layer on the package's public entry.

import { createRequire } from "node:module";
import { isatty } from "node:tty";
import { createClient } from "bbwt";
import { FILTER, parseCall } from "./arguments.ts";
import { commands } from "./commands/table.ts";
import { reportFailure } from "./failures.ts";
import { helpText } from "./help.ts";
import { print } from "./io/descriptors.ts";
import { handleSignals } from "./io/signals.ts";
import { showProgress } from "./io/terminal.ts";

async function main(words: string[]): Promise<void> {
  const { name, operands, literals, flags } = parseCall(words, commands);
  if (flags.version) return print([`${createRequire(import.meta.url)("bbwt/package.json").version}\n`]);
  const isAtTerminal = isatty(0) || (isatty(1) && !flags.decompress && !flags.force);
  if (flags.help || (name === FILTER && isAtTerminal)) return print([`${helpText(commands, name)}\n`]);

  const client = createClient({ memoryLimit: flags.memory, workers: flags.workers });
  const onProgress = process.stderr.isTTY && !flags.quiet ? showProgress : undefined;
  try {
    await commands[name].run({ client, operands, literals, flags, job: { onProgress } });
  } finally {
    client.close();
  }
}

handleSignals();
// A failed write is also told to its callback, and is handled there.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

await main(process.argv.slice(2)).catch((error: unknown) => {
  reportFailure(error);
  // Standard input may still be open.
  process.exit();
});
