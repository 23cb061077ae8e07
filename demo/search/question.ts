// What the user is looking for. It outlives the index, and a visit to another view.

import { signal } from "@preact/signals";
import type { Searchable, Settings } from "./searchable.ts";

/** Stands for a line break in the search box, which cannot hold one. */
export const LINE_BREAK = "↵";

const USUAL: Settings = {
  ignoreCase: false,
  encoding: "utf-8",
  mismatches: 0,
  pam: "",
  pamSide: "after",
  grouping: "none",
  maxLength: 5000,
  minLength: 19,
};

export type Mode = "one" | "list" | "pairs" | "reads";

export const mode = signal<Mode>("one");
/** What is in each mode's box. */
export const texts = { one: signal(""), list: signal(""), pairs: signal(""), reads: signal("") };
/** Files of reads, which are too long for a box. They count in place of its text. */
export const readFiles = signal<File[]>([]);
/** The settings that the user has changed. */
export const choices = signal<Partial<Settings>>({});

export function settingsOf(searchable: Searchable, chosen: Partial<Settings>): Settings {
  const settings = { ...USUAL, ...searchable.defaults, ...chosen };
  return hasNucleotides(searchable) ? settings : { ...settings, pam: "" };
}

export function hasNucleotides(searchable: Searchable): boolean {
  return searchable.kind === "sequences" && searchable.index.nucleotides;
}

export function choose(changed: Partial<Settings>): void {
  choices.value = { ...choices.value, ...changed };
}

/** For a new file, whose own content decides these. */
export function forgetChoicesOfContent(): void {
  const { encoding, bothStrands, iupac, grouping, ...others } = choices.value;
  choices.value = others;
}

/** The lines in the search box. */
export function typedLines(): string[] {
  return texts.one.value.replace(/^↵+|↵+$/g, "").split(LINE_BREAK);
}
