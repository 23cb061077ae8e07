// Counts for the rows of a table: in all, and in each sample or record.

import type { GroupCount } from "bbwt";
import type { Watch } from "../jobs/job.ts";
import { textCell, toTsv } from "../text/tsv.ts";
import { ask } from "./in-sequences.ts";
import { type Groups, groupsOf } from "./records.ts";
import type { NamedPattern, Search } from "./searchable.ts";

/** In the order of the rows, which count from `from`. */
type Cells = Iterable<Pick<GroupCount, "pattern" | "group" | "count">>;

export interface Tally {
  /** The headings of the first two columns. */
  titles: [row: string, total: string];
  rows: NamedPattern[];
  totals: number[];
  /** Missing if the counts are not wanted by sample or record. */
  split?: { groups: Groups; count(from: number, to: number, watch: Watch): Promise<Cells> };
}

export function tallyOf({ searchable, settings }: Search, rows: NamedPattern[], totals: number[]): Tally {
  const tally: Tally = { titles: ["Pattern", "Hits"], rows, totals };
  const { grouping } = settings;
  if (searchable.kind === "text" || grouping === "none") return tally;
  const { index } = searchable;
  const count = (from: number, to: number, watch: Watch): Promise<Cells> =>
    ask(rows.slice(from, to), settings, (texts, query) =>
      index.countBy(texts, grouping, { ...query, ...watch }),
    );
  return { ...tally, split: { groups: groupsOf(index, grouping), count } };
}

/** The counts of `rows` rows, each in the groups from `first` to before `end`. */
export function* countsIn(cells: Cells, rows: number, first: number, end: number): Iterable<number[]> {
  const blank = (): number[] => new Array(end - first).fill(0);
  let [row, counts] = [0, blank()];
  for (const { pattern, group, count } of cells) {
    for (; row < pattern; row++, counts = blank()) yield counts;
    if (group >= first && group < end) counts[group - first] += count;
  }
  for (; row < rows; row++, counts = blank()) yield counts;
}

export async function tsvOf({ titles, rows, totals, split }: Tally, watch: Watch): Promise<Blob> {
  const width = split?.groups.length ?? 0;
  const cells = (await split?.count(0, rows.length, watch)) ?? [];
  function* lines() {
    yield [
      "Name",
      ...titles,
      ...Array.from({ length: width }, (_, at) => textCell(split?.groups.nameOf(at) ?? "")),
    ];
    let row = 0;
    for (const counts of countsIn(cells, rows.length, 0, width)) {
      yield [textCell(rows[row].name), textCell(rows[row].text), totals[row++], ...counts];
    }
  }
  return toTsv(lines());
}
