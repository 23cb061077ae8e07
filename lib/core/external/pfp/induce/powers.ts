/** From the column of a level's names to that of its phrases, in which each copy of a loop has a row. */
import { KeySorter } from "../../../arrays/key-sort.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { entryOf, isPower } from "../parse/namer.ts";
import { type Descent, NO_RECORD, type RunJoiner, UpperColumn } from "./runs.ts";
import { MOST_TIMES, type SortedLevel } from "./sort-level.ts";

/** The symbols of the result are the ranks of the phrases. */
export function expandPowers(sorted: SortedLevel, descent: Descent, workspace: Workspace): void {
  const { level, names, phraseRanks } = sorted;
  const { namer } = level;
  const phraseOf = (name: number): number => (isPower(name) ? namer.loopOf(entryOf(name)) : entryOf(name));
  const lastPhrases = workspace.allocate(Uint32Array, names.length);
  for (let rank = 0; rank < names.length; rank++) lastPhrases[rank] = phraseRanks[phraseOf(names[rank])];
  const column = new UpperColumn(descent, lastPhrases, namer.leads.items, workspace);
  const { listStarts, lists } = column;

  for (let from = 0, to = 1; from < names.length; from = to++) {
    const letters = level.letters.items[phraseOf(names[from])];
    if (!isPower(names[from])) {
      column.passBucket(from, letters);
      continue;
    }
    while (to < names.length && isPower(names[to]) && lastPhrases[to] === lastPhrases[from]) to++;
    const side = {
      loop: lastPhrases[from],
      letters,
      rises: from > 0 && lastPhrases[from - 1] === lastPhrases[from],
      runs: lists.subarray(listStarts[from], listStarts[to]),
      timesOf: (run: number) => namer.timesOf(entryOf(names[column.symbols[run]])),
    };
    new SideWriter(side, column, descent.output, workspace).write();
  }
  column.release();
  workspace.release(lastPhrases);
}

/** The powers of one loop that come before a smaller phrase, or those that come before a greater one. */
interface Side {
  loop: number;
  letters: number;
  rises: boolean;
  /** The runs above that end in these powers. They are sorted in place. */
  runs: Uint32Array;
  timesOf(run: number): number;
}

/**
 * The rows that start with exactly j copies of the loop form *layer* j. It has a row for each power of at least j, in
 * the order of their rows above. Each ends in the loop, unless its power is of exactly j. So only the layers where a power
 * or a record starts are visited, and in those only the runs that do, whose places a Fenwick tree gives.
 */
class SideWriter {
  private readonly side: Side;
  private readonly column: UpperColumn;
  private readonly output: RunJoiner;
  private readonly workspace: Workspace;
  /** The lengths of the runs that reach the layer at hand, by their places in `side.runs`. */
  private readonly tree: Float64Array;

  constructor(side: Side, column: UpperColumn, output: RunJoiner, workspace: Workspace) {
    this.side = side;
    this.column = column;
    this.output = output;
    this.workspace = workspace;
    this.tree = workspace.allocate(Float64Array, side.runs.length + 1);
  }

  write(): void {
    const { column, output, workspace } = this;
    const { runs, rises, loop, letters, timesOf } = this.side;
    const sorter = new KeySorter(2 * runs.length, workspace);
    runs.sort();

    // An event is twice a run's place where its power starts, and one more where its record starts within that.
    const events = sorter.items;
    let count = 0;
    for (let place = 0; place < runs.length; place++) {
      const lead = column.leadOf(runs[place]);
      events[count++] = 2 * place;
      if (lead > 0 && lead < timesOf(runs[place])) events[count++] = 2 * place + 1;
      if (!rises) this.change(place, 1);
    }
    const layerOf = (event: number): number =>
      event & 1 ? column.leadOf(runs[event >>> 1]) : timesOf(runs[event >>> 1]);
    sorter.sortBy((event) => (rises ? MOST_TIMES - layerOf(event) : layerOf(event)), count);

    let previous = 0;
    for (let from = 0, to = 0; from < count; from = to) {
      const layer = layerOf(events[from]);
      while (to < count && layerOf(events[to]) === layer) to++;
      if (from > 0 || !rises) this.writeLayersBetween(previous, layer);
      for (let at = from; rises && at < to; at++) if (!(events[at] & 1)) this.change(events[at] >>> 1, 1);
      let row = 0;
      for (let at = from; at < to; at++) {
        const run = runs[events[at] >>> 1];
        const start = this.rowsBefore(events[at] >>> 1);
        this.writeLoops(row, start, layer, layer);
        const length = column.lengthOf(run);
        const first = column.firstOf(run) - layer * letters;
        const last = column.lastOf(run) - layer * letters;
        const record = column.leadOf(run) === layer ? column.records[run] : NO_RECORD;
        if (events[at] & 1) output.add(loop, length, first, last, record);
        else column.passRows(length, first, last, record);
        row = start + length;
      }
      this.writeLoops(row, this.rowsBefore(runs.length), layer, layer);
      for (let at = from; !rises && at < to; at++) if (!(events[at] & 1)) this.change(events[at] >>> 1, -1);
      previous = layer;
    }
    if (rises) this.writeLayersBetween(previous, 0);
    sorter.release();
    workspace.release(this.tree);
  }

  private writeLayersBetween(before: number, after: number): void {
    const step = Math.sign(after - before);
    if (before + step !== after)
      this.writeLoops(0, this.rowsBefore(this.side.runs.length), before + step, after - step);
  }

  /** Writes the rows `from..to` of each of some layers, which all end in the loop. */
  private writeLoops(from: number, to: number, firstLayer: number, lastLayer: number): void {
    if (from === to) return;
    const { loop, letters } = this.side;
    const first = this.column.firstOf(this.runAt(from)) - firstLayer * letters;
    const last = this.column.lastOf(this.runAt(to - 1)) - lastLayer * letters;
    this.output.add(loop, (to - from) * (Math.abs(lastLayer - firstLayer) + 1), first, last, NO_RECORD);
  }

  private change(place: number, sign: number): void {
    const { tree } = this;
    const rows = sign * this.column.lengthOf(this.side.runs[place]);
    for (let node = place + 1; node < tree.length; node += node & -node) tree[node] += rows;
  }

  private rowsBefore(place: number): number {
    let rows = 0;
    for (let node = place; node > 0; node &= node - 1) rows += this.tree[node];
    return rows;
  }

  private runAt(row: number): number {
    const { tree } = this;
    let place = 0;
    for (let step = 1 << (31 - Math.clz32(tree.length)), left = row; step > 0; step >>>= 1) {
      if (place + step >= tree.length || tree[place + step] > left) continue;
      place += step;
      left -= tree[place];
    }
    return this.side.runs[place];
  }
}
