// The file of a run-length index, from the parse of its records. No table is made: only opening the file does that.

import type { Report } from "../../../contract/report.ts";
import type { CollectionParser } from "../../external/pfp/collection.ts";
import { NO_RECORD } from "../../external/pfp/induce/runs.ts";
import { countRuns } from "../../transforms/runs.ts";
import { type Labels, sectionsOf, unwrapEnds } from "../common/record-table.ts";
import { NO_TERMINATOR } from "../common/searchable.ts";
import { writeIndexFile } from "../file/index-file.ts";
import { listRunSections, type RecordRows, RUNS_LAYOUT, RunWriter } from "../runs/run-file.ts";

export interface RunSettings {
  /** It gives up past this many runs. Each record and each copy of a power's root takes one of its own. */
  readonly mostRuns: number;
  /** The distance between ISA samples. */
  readonly spacing: number;
}

class TooManyRuns extends Error {}

/**
 * The chunks of the file, or nothing if the runs are too many, or the parser's memory too little. `ends` are those of
 * the letters, modulo 2^32. Linear records have the byte 0 as their terminator.
 */
export function runIndexFile(
  parser: CollectionParser,
  { ends: letterEnds, ...labels }: Labels & { ends: Uint32Array },
  circular: boolean,
  { mostRuns, spacing }: RunSettings,
  report?: Report,
): Uint8Array<ArrayBuffer>[] | undefined {
  const writer = new RunWriter();
  const add = (symbol: number, length: number, first: number, last: number, record: number): void => {
    if (writer.count + (record === NO_RECORD ? 1 : length) > mostRuns) throw new TooManyRuns();
    if (record === NO_RECORD || length === 1) writer.add(symbol, length, first, last);
    else for (let at = first; at <= last; at += (last - first) / (length - 1)) writer.add(symbol, 1, at, at);
  };
  try {
    const tables = parser.writeRuns(add, { spacing }, report);
    if (!tables) return undefined;
    const ends = unwrapEnds(letterEnds);
    for (let record = 0; !circular && record < ends.length; record++) ends[record] += record + 1;
    return fileOfRuns(writer, { ...tables, ends }, labels, circular);
  } catch (error) {
    if (error instanceof TooManyRuns) return undefined;
    throw error;
  }
}

/** The chunks of an index's file. The ends of the records count the terminators. */
export function fileOfRuns(
  writer: RunWriter,
  records: RecordRows,
  labels: Labels,
  circular: boolean,
): Uint8Array<ArrayBuffer>[] {
  const sections = writer.finish(records);
  const { ends } = records;
  const terminator = circular ? NO_TERMINATOR : 0;
  const table = { ...labels, terminator, ends, rows: new Uint32Array(0), runs: countRuns(sections.symbols) };
  return writeIndexFile("sequence", [
    Uint32Array.of(RUNS_LAYOUT),
    ...listRunSections(sections),
    ...sectionsOf(table),
  ]);
}
