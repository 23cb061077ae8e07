/** Lines are joined into parts of about this many characters, so that no string grows with the table. */
const PART_CHARACTERS = 2 ** 20;

/** A user's text stays one cell, and a spreadsheet takes it for no formula and for no quotation. */
export function textCell(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, " ").replace(/^\s*[=+\-@"]/, "'$&");
}

export function toTsv(lines: Iterable<(string | number)[]>): Blob {
  const parts: Blob[] = [];
  let part = "";
  for (const cells of lines) {
    part += `${cells.join("\t")}\n`;
    if (part.length < PART_CHARACTERS) continue;
    parts.push(new Blob([part]));
    part = "";
  }
  return new Blob([...parts, part]);
}
