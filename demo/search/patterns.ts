// Reads a list of patterns as people paste or save it.

export interface NamedPattern {
  name: string;
  text: string;
}

export interface PatternList {
  patterns: NamedPattern[];
  /** The lines, from 1, that should hold bases and do not, such as a table's heading. */
  leftOut: number[];
}

/** What the patterns are looked for in. */
export type Alphabet = "text" | "bases" | "other sequences";

/** The first character that is neither white space, a base nor an IUPAC code. */
export function firstNonBase(text: string): string | undefined {
  return /[^ACGTURYSWKMBDHVN\s]/iu.exec(text)?.[0];
}

/** In a text, each line is a pattern as it stands. Sequences may also be FASTA, and bases a table with names. */
export function parsePatterns(list: string, alphabet: Alphabet): PatternList {
  const entries: (NamedPattern & { line: number })[] = [];
  let record: NamedPattern | undefined;
  list.split(/\r\n?|\n/).forEach((content, at) => {
    const [trimmed, line] = [content.trim(), at + 1];
    if (trimmed === "") return;
    if (alphabet === "text") entries.push({ name: "", text: content, line });
    else if (/^#|^[,;\s]*$|^;/.test(trimmed)) return;
    else if (trimmed.startsWith(">")) {
      entries.push({ name: trimmed.slice(1).trim().split(/\s/)[0], text: "", line });
      record = entries.at(-1);
    } else if (record) record.text += trimmed;
    else entries.push({ ...(alphabet === "bases" ? parseRow(trimmed) : { name: "", text: trimmed }), line });
  });

  const isUsable = ({ text }: NamedPattern): boolean =>
    text !== "" && !(alphabet === "bases" && firstNonBase(text));
  return {
    patterns: entries.filter(isUsable).map(({ name, text }) => ({ name, text })),
    leftOut: entries.filter((entry) => !isUsable(entry)).map(({ line }) => line),
  };
}

/** The longest field of bases is the pattern, and the first other field is its name. */
function parseRow(row: string): NamedPattern {
  const fields = fieldsOf(row).map((field) =>
    field
      .trim()
      .replace(/^"|"$/g, "")
      .replace(/^5['′’]-?|-?3['′’]$/g, ""),
  );
  const [text = ""] = fields.filter((field) => !firstNonBase(field)).sort((a, b) => b.length - a.length);
  return { name: fields.find((field) => field !== "" && field !== text) ?? "", text };
}

/** A space may follow a name, or part the groups of one sequence, whose first group is never the shorter. */
function fieldsOf(row: string): string[] {
  if (/[\t,;]/.test(row)) return row.split(/[\t,;]/);
  const [first, ...rest] = row.split(/\s+/);
  const isNamed = rest.length > 0 && (firstNonBase(first) || first.length < rest[0].length);
  return isNamed ? [first, rest.join("")] : [row];
}
