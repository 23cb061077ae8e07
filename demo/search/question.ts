// What the user is looking for. It outlives the index, and a visit to another view.

import { signal } from "@preact/signals";
import type { Searchable, Settings } from "./searchable.ts";

/** Stands for a line break in the search box, which cannot hold one. */
export const LINE_BREAK = "↵";

const USUAL: Settings = {
  ignoreCase: false,
  encoding: "utf-8",
  bothStrands: false,
  iupac: false,
  mismatches: 0,
};

export const mode = signal<"one" | "list">("one");
export const typed = signal("");
export const listed = signal("");
/** The settings that the user has changed. */
export const choices = signal<Partial<Settings>>({});

export function settingsOf({ defaults }: Searchable, chosen: Partial<Settings>): Settings {
  return { ...USUAL, ...defaults, ...chosen };
}

export function choose(changed: Partial<Settings>): void {
  choices.value = { ...choices.value, ...changed };
}

/** For a new file, whose own content decides these. */
export function forgetChoicesOfContent(): void {
  const { encoding, bothStrands, ...others } = choices.value;
  choices.value = others;
}

/** The lines in the search box. */
export function typedLines(): string[] {
  return typed.value.replace(/^↵+|↵+$/g, "").split(LINE_BREAK);
}
