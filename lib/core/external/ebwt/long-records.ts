/**
 * The records of an eBWT whose roots are longer than a block. Each is turned to its least rotation, and
 * in descending order they are the Lyndon factors of one text, whose BBWT is their eBWT.
 */
import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import { joinRanges } from "../../../memory/files.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type Bounds, closedEnds, Ranker } from "../merge/chains.ts";
import { countSpan, FIRST_LEAD } from "../merge/merge.ts";
import type { RankTable } from "../merge/rank-table.kernel.ts";
import { bbwtInBlocks } from "../sort/bbwt.ts";
import { inHeap } from "../stages.ts";
import { scanFactors } from "../text/factors.ts";
import { Pages } from "../text/pages.ts";
import { Reader } from "../text/reader.ts";

interface LetterRange {
  from: number;
  to: number;
}

/** A record's letters, the place in it of its least rotation, and the length of its root. */
export interface RootedRecord extends LetterRange {
  record: number;
  shift: number;
  period: number;
}

/** Finds the root of a record that is not in memory. */
export function findLongRoot(
  letters: ByteSource,
  record: LetterRange,
  plan: BlockPlan,
  outer: Workspace,
): Promise<{ shift: number; period: number }> {
  return inHeap(outer, 0, async (workspace) => {
    // Of the factors of the record written twice, the last that starts in the first half is the root.
    const root = { shift: 0, period: 0 };
    const visit = (shift: number, period: number): void => {
      if (shift < record.to - record.from) Object.assign(root, { shift, period });
    };
    await scanFactors(new Reader(joined(letters, [record, record]), plan, workspace), visit, workspace);
    return root;
  });
}

export class LongRecords {
  readonly text: ByteSource;
  /** In the order of `text`, with `from` and `to` as places in that. */
  private readonly records: RootedRecord[];
  private readonly plan: BlockPlan;
  /** Where each record's own rotation is in `text`, and the rows of those positions. */
  private readonly owns: number[];
  private rows = new Map<number, number>();

  /** Of two equal rotations the later position comes first, so equal roots are laid from the last record to the first. */
  static of(
    letters: ByteSource,
    records: RootedRecord[],
    plan: BlockPlan,
    outer: Workspace,
  ): Promise<LongRecords> {
    return inHeap(outer, 0, async (workspace) => {
      const pages = new Pages(rotated(letters, records), plan.pageSize, workspace);
      const placed = placeInOrder(records);
      const isAbove = async (a: RootedRecord, b: RootedRecord): Promise<boolean> => {
        const limit = Math.min(a.period, b.period);
        const match = await pages.compare(a.from, b.from, limit);
        return match.length < limit ? match.isAbove : a.period > b.period;
      };
      const order: number[] = [];
      for (const [index, record] of placed.entries()) {
        let low = 0;
        for (let high = order.length; low < high; ) {
          const middle = (low + high) >>> 1;
          if (await isAbove(placed[order[middle]], record)) low = middle + 1;
          else high = middle;
        }
        order.splice(low, 0, index);
      }
      return new LongRecords(
        letters,
        order.map((index) => records[index]),
        plan,
      );
    });
  }

  private constructor(letters: ByteSource, descending: RootedRecord[], plan: BlockPlan) {
    this.text = rotated(letters, descending);
    this.records = placeInOrder(descending);
    this.plan = plan;
    this.owns = this.records.map(({ to, shift, period }) => to - (shift || period));
  }

  /** Writes their eBWT to `result`. */
  async sort(result: ByteFile, workspace: Workspace): Promise<void> {
    this.rows = await bbwtInBlocks(this.text, result, this.plan, workspace, { requested: this.owns });
  }

  /** Counts them in the gaps of a table of shorter roots, and moves their rows as the merge will. */
  countIn(table: RankTable, outer: Workspace): Promise<void> {
    return inHeap(outer, 0, async (workspace) => {
      const reader = new Reader(this.text, this.plan, workspace);
      const ranker = new Ranker(
        table,
        closedEnds(table, reader.spanSize, workspace),
        reader.buffer,
        workspace,
      );
      for (const { from, to, period } of this.records) {
        // No row equals the root, so a search ends with one rank within two laps.
        let bounds: Bounds = { low: 0, high: table.rowCount };
        for (let lead = FIRST_LEAD; bounds.low < bounds.high; lead *= 4) {
          if (lead < period) bounds = { low: 0, high: table.rowCount };
          for await (const span of reader.backwards(from, from + Math.min(lead, period))) {
            bounds = ranker.narrow(0, span.to - span.from, bounds);
          }
        }
        let rank = bounds.low;
        for await (const span of reader.backwards(from, to)) {
          rank = countSpan(ranker, span, rank, this.owns, this.rows);
          workspace.report("merging", from + to - span.from, this.text.size);
        }
      }
    });
  }

  /** Puts the row of each record's own rotation into `rows`. */
  writeRows(rows: Uint32Array): void {
    for (const [i, { record }] of this.records.entries()) rows[record] = this.rows.get(this.owns[i]) ?? 0;
  }
}

/** The records as they lie when they are laid end to end. */
function placeInOrder(records: RootedRecord[]): RootedRecord[] {
  let end = 0;
  return records.map((record) => {
    const from = end;
    end += record.to - record.from;
    return { ...record, from, to: end };
  });
}

/** The least rotations of the records, end to end. */
function rotated(letters: ByteSource, records: RootedRecord[]): ByteSource {
  const parts = records.flatMap(({ from, to, shift }) => [
    { from: from + shift, to },
    { from, to: from + shift },
  ]);
  return joined(letters, parts);
}

/** A few parts of a source, end to end. */
function joined(source: ByteSource, parts: LetterRange[]): ByteSource {
  return joinRanges(parts.map(({ from, to }) => ({ source, from, to })));
}
