import { KeySorter } from "../../../arrays/key-sort.ts";
import { firstAbove } from "../../../arrays/search.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { NO_RECORD, type RunJoiner, type UpperColumn } from "./runs.ts";

const NO_RUN = 2 ** 32 - 1;

/**
 * Writes the rows of a tail that has different symbols before it, in the order of their runs above. Nearly all have the
 * same one. So only the *rare* runs are sorted, and the common ones are counted into the gaps between those by search.
 */
export class RunMerger {
  private readonly column: UpperColumn;
  private readonly output: RunJoiner;
  private readonly workspace: Workspace;
  /** The rare runs, and the symbol of each. */
  private readonly sorter: KeySorter;
  private count = 0;
  /** For the gap before each rare run, and one more: its rows, and its first and its last run. */
  private readonly rows: Float64Array;
  private readonly firstRuns: Uint32Array;
  private readonly lastRuns: Uint32Array;

  constructor(mostRuns: number, column: UpperColumn, output: RunJoiner, workspace: Workspace) {
    this.column = column;
    this.output = output;
    this.workspace = workspace;
    this.sorter = new KeySorter(mostRuns + 1, workspace);
    this.rows = workspace.allocate(Float64Array, mostRuns + 1);
    // These are free once the rare runs are sorted.
    this.firstRuns = this.sorter.spareKeys;
    this.lastRuns = this.sorter.spareItems;
  }

  addRare(slot: number, symbol: number): void {
    const { lists, listStarts } = this.column;
    const { keys, items } = this.sorter;
    for (let at = listStarts[slot]; at < listStarts[slot + 1]; at++) {
      keys[this.count] = lists[at];
      items[this.count++] = symbol;
    }
  }

  /** To be called between the last `addRare` and the first `addCommon`. */
  sortRare(): void {
    const { count, rows, firstRuns, lastRuns } = this;
    this.sorter.sort(0, count);
    this.sorter.keys[count] = NO_RUN;
    for (let gap = 0; gap <= count; gap++) {
      rows[gap] = lastRuns[gap] = 0;
      firstRuns[gap] = NO_RUN;
    }
  }

  addCommon(slot: number): void {
    const { count, rows, firstRuns, lastRuns } = this;
    const { lists, listStarts, rowsBefore } = this.column;
    const rare = this.sorter.keys;
    for (let at = listStarts[slot], end = listStarts[slot + 1], gap = 0; at < end; gap++) {
      gap = gallop(rare, gap, count, lists[at]);
      const next = gallop(lists, at + 1, end, rare[gap]);
      rows[gap] += rowsBefore[next] - rowsBefore[at];
      if (lists[at] < firstRuns[gap]) firstRuns[gap] = lists[at];
      if (lists[next - 1] > lastRuns[gap]) lastRuns[gap] = lists[next - 1];
      at = next;
    }
  }

  /** `common` is the symbol of the common runs. The tail has `depth` symbols of its body, which stand for `letters`. */
  write(common: number, depth: number, letters: number): void {
    const { column, output, count, rows, firstRuns, lastRuns } = this;
    const { keys, items } = this.sorter;
    for (let gap = 0; gap <= count; gap++) {
      if (rows[gap] > 0) {
        const first = column.firstOf(firstRuns[gap]) - letters;
        output.add(common, rows[gap], first, column.lastOf(lastRuns[gap]) - letters, NO_RECORD);
      }
      if (gap === count) break;
      const run = keys[gap];
      const record = column.leadOf(run) === depth ? column.records[run] : NO_RECORD;
      output.add(
        items[gap],
        column.lengthOf(run),
        column.firstOf(run) - letters,
        column.lastOf(run) - letters,
        record,
      );
    }
    this.count = 0;
  }

  release(): void {
    this.sorter.release();
    this.workspace.release(this.rows);
  }
}

/** The first place in `from..to` whose number is above `value`, or else `to`. Its time is the logarithm of the distance. */
function gallop(numbers: Uint32Array, from: number, to: number, value: number): number {
  let low = from;
  let high = from;
  for (let step = 1; high < to && numbers[high] <= value; step *= 2) {
    low = high + 1;
    high = Math.min(to, high + step);
  }
  return firstAbove(numbers, value, low, high);
}
