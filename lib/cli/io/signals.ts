// However the process ends, short of `kill -9` or a crash, its partial files go with it.

import { rmSync } from "node:fs";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { clearProgress } from "./terminal.ts";

const ENDING_SIGNALS = ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGALRM", "SIGUSR2", "SIGXCPU"] as const;

export const partialFiles = new Set<string>();

function removePartialFiles(): void {
  for (const path of partialFiles) rmSync(path, { force: true });
}

function endBy(signal: (typeof ENDING_SIGNALS)[number]): void {
  removePartialFiles();
  clearProgress();
  try {
    // A shell stops its script only if the command died of the signal.
    process.kill(process.pid, signal);
  } finally {
    // A container's first process cannot die so.
    process.exit(128 + constants.signals[signal]);
  }
}

export function handleSignals(): void {
  process.on("exit", removePartialFiles);
  // Node forgets at its start that `nohup` had SIGHUP ignored. But `nohup` leaves no output on a terminal.
  const outlivesTerminal = !isatty(1) && !isatty(2);
  for (const signal of ENDING_SIGNALS) {
    if (signal === "SIGHUP" && outlivesTerminal) process.on(signal, () => {});
    else process.once(signal, () => endBy(signal));
  }
}
