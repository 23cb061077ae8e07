import type { Stats } from "bbwt";
import type { Run } from "../arguments.ts";
import { blame, reportFailure } from "../failures.ts";
import { print } from "../io/descriptors.ts";
import { openInput, pathsToRead } from "../io/inputs.ts";
import { printable } from "../io/terminal.ts";

type Row = { file: string } & Stats;

/** As in gzip, a file that fails does not stop the others. */
export async function stats({ client, operands, flags, job }: Run): Promise<void> {
  const rows: Row[] = [];
  for (const file of pathsToRead(operands)) {
    try {
      const input = await openInput(file);
      rows.push({ file, ...(await client.stats(input.source, job).catch(blame([input]))) });
    } catch (error) {
      reportFailure(error);
    }
  }
  await print([flags.json ? `${JSON.stringify(rows, undefined, 2)}\n` : tableOf(rows)]);
}

function tableOf(rows: Row[]): string {
  if (rows.length === 0) return "";
  const lines = [
    Object.keys(rows[0]),
    ...rows.map((row) => Object.values(row).map((cell) => printable(String(cell)))),
  ];
  const widths = lines[0].map((_, column) =>
    lines.reduce((most, cells) => Math.max(most, cells[column].length), 0),
  );
  const aligned = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((cells) => `${cells.map(aligned).join("  ")}\n`).join("");
}
