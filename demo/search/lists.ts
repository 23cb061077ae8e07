// What the boxes hold, as patterns and as pairs of primers. The SDK does the reading.

import { type LeftOutPattern, type ListedPattern, type PatternList, parsePatterns } from "bbwt";
import type { NamedPattern } from "./searchable.ts";

/** One sequence without what is copied along with it: a FASTA header, the marks of its ends, or GenBank's numbering. */
export function bareSequence(pasted: string): string {
  const [, header = ">", rest] = /^\s*(>[^\n]*)?(.*)/s.exec(pasted) as RegExpExecArray;
  const unnumbered = rest.replace(/(?<!\S)\d+(?!\S)/g, "");
  const { patterns, leftOut } = parsePatterns(`${header}\n${unnumbered}`);
  const records = [...patterns, ...leftOut];
  return records.length === 1 ? records[0].text : pasted;
}

export interface PrimerPair extends NamedPattern {
  primers: [forward: string, reverse: string];
}

/**
 * A pair is the two sequences of a line or, if no line has several, two that follow each other. Those
 * that are left out count too, so that they do not shift the pairs after them.
 */
export function pairsIn({ patterns, leftOut }: PatternList): {
  pairs: PrimerPair[];
  leftOut: LeftOutPattern[];
} {
  const entries = [...patterns, ...leftOut].sort((a, b) => a.line - b.line || a.column - b.column);
  const isByLine = entries.some(({ line }, at) => line === entries[at - 1]?.line);
  const groups = new Map<number, ListedPattern[]>();
  for (const [at, entry] of entries.entries()) {
    const key = isByLine ? entry.line : at >> 1;
    groups.set(key, [...(groups.get(key) ?? []), entry]);
  }

  const pairs: PrimerPair[] = [];
  const unpaired = [...leftOut];
  for (const group of groups.values()) {
    const usable = group.filter((entry) => !("reason" in entry));
    if (group.length === 2 && usable.length === 2) pairs.push(pairOf(usable[0], usable[1]));
    else {
      const reason =
        group.length > 2 ? "is one of more than two on its line: ignore the other columns" : "has no partner";
      unpaired.push(...usable.map((entry) => ({ ...entry, reason })));
    }
  }
  return { pairs, leftOut: unpaired.sort((a, b) => a.line - b.line) };
}

/** "lacZ F" and "lacZ R" make "lacZ", and "27F" and "1492R" make "27F + 1492R". */
function pairOf(forward: ListedPattern, reverse: ListedPattern): PrimerPair {
  const names = [forward.name, reverse.name];
  const shared = /^(.+)[\s_/-].*\n\1[\s_/-]/.exec(names.join("\n"))?.[1];
  return {
    name: shared ?? names.filter(Boolean).join(" + "),
    text: `${forward.text} + ${reverse.text}`,
    line: forward.line,
    primers: [forward.text, reverse.text],
  };
}
