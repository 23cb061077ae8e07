// The sizes of a prefix-free parse. docs/internals/pfp.md has the method.

/** None of these changes the result. */
export interface ParsePlan {
  /** All that the parse and its sort may take. */
  memoryBytes: number;
  /** How long a phrase of letters is on average, at first. */
  phraseLength: number;
  /** With more names than this, the top is parsed too. */
  topNames: number;
  /** With more bytes than this in phrases that are far too long, the triggers are doubled. */
  longPhraseBytes: number;
}

const MIB = 2 ** 20;

export function planParsing(memoryBytes: number): ParsePlan {
  return {
    memoryBytes,
    phraseLength: 64,
    topNames: memoryBytes / 128,
    longPhraseBytes: Math.min(memoryBytes / 64, 4 * MIB),
  };
}
