// Cuts the lines of a list into cells.

import { END_MARKS, faultOf, isLikelySequence, resemblesSequence, type SequenceAlphabet } from "./cells.ts";

/** A line that is not blank. They count from 1. */
export interface Line {
  readonly text: string;
  readonly line: number;
}

export interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** A comma comes last, because it may be a decimal point. */
const SEPARATORS = ["\t", ";", ","];

/** Suppliers print a sequence in groups of three or ten. A longer word is a whole sequence. */
const LONGEST_GROUP = 10;

const ONE_WORD = /^[A-Za-z]+$/;
const NUMBER = /^\d[\d.,]*%?$/;

/** Uses the separator that most lines have. A line without it is cut at its spaces. */
export function rowsOf(lines: Line[], alphabet: SequenceAlphabet): Row[] {
  const counts = SEPARATORS.map((separator) => lines.filter(({ text }) => text.includes(separator)).length);
  const separator = SEPARATORS[counts.indexOf(Math.max(...counts))];
  // A quoted cell may hold a separator.
  const cell = new RegExp(`${separator}(?: *"((?:[^"]|"")*)" *(?=${separator}|$)|([^${separator}]*))`, "g");
  const bare = (text: string): string => text.replace(END_MARKS, "$1").trim();
  return lines.map(({ text, line }) => {
    if (ONE_WORD.test(text)) return { cells: [text], line };
    const cells = Array.from((separator + text).matchAll(cell), ([, quoted, plain]) =>
      bare(quoted?.replaceAll('""', '"') ?? plain),
    );
    return { cells: cells.length > 1 ? cells : cellsOfWords(cells[0].split(/\s+/), alphabet), line };
  });
}

/** A space may stand within a name, after it, between the groups of one sequence, or between two sequences. */
function cellsOfWords(words: string[], alphabet: SequenceAlphabet): string[] {
  const isSequence = (word: string): boolean =>
    isLikelySequence(word, alphabet) || resemblesSequence(word, alphabet);
  if (!words.some(isSequence)) {
    const areGroups = words.every((word) => !faultOf(word, alphabet) && word.length <= words[0].length);
    return areGroups && words[1]?.length === words[0].length ? [words.join(" ")] : words;
  }

  const isInName = (word: string, at: number): boolean => {
    if (at === words.length - 1) return false;
    if (word.length > LONGEST_GROUP) return !isSequence(word);
    if (faultOf(word, alphabet)) return true;
    // The first group of a sequence is never the shorter.
    const next = words[at + 1].length;
    if (words.length === 2) return word.length < next;
    return word.length !== next && /[^ACGTU]/i.test(word) && (word.length < next || at + 2 < words.length);
  };
  const start = words.findIndex((word, at) => !isInName(word, at));
  const cells = start > 0 ? [words.slice(0, start).join(" "), words[start]] : [words[0]];
  for (let at = start + 1; at < words.length; at++) {
    const [before, word] = [words[at - 1], words[at]];
    const isApart =
      NUMBER.test(word) ||
      NUMBER.test(before) ||
      (before.length > LONGEST_GROUP && (word.length > LONGEST_GROUP || !resemblesGroup(word, alphabet)));
    if (isApart) cells.push(word);
    else cells[cells.length - 1] += ` ${word}`;
  }
  return cells;
}

/** As the PAM after a guide does. */
function resemblesGroup(word: string, alphabet: SequenceAlphabet): boolean {
  return resemblesSequence(word, alphabet) || (word.length > 1 && !faultOf(word, alphabet));
}
