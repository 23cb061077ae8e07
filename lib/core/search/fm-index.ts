// What the text index and the sequence index share: the last column with rank, and samples.
//
// The LF mapping steps back within a cycle. The text steps back from the start of one cycle to the
// end of another. Rows where that happens are joints: the symbol before a joint is the last symbol
// of the next higher joint. A walk that advances joints so needs no sample in each cycle.

import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { BitVector } from "../succinct/bit-vector.ts";
import type { RowSet } from "../succinct/row-set.ts";
import { compactRowSet, readRowSet } from "../succinct/sparse-set.ts";
import { BATCH_ROWS, type Column, countSymbols, WaveletTree } from "../succinct/wavelet-tree.ts";
import { damaged, type IndexFileReader, type Section } from "./index-file.ts";
import { ANCHOR_SPACING, MAX_STEPS, NO_ROW, type SampleList, Samples } from "./samples.ts";
import type { Steps } from "./steps.ts";

/** The rows from `from` to before `to`. */
export interface RowRange {
  from: number;
  to: number;
}

/** What a walk over the whole LF mapping finds. `joints` has a bit for each row. */
export interface Sampling {
  readonly samples: SampleList;
  readonly joints: Int32Array<ArrayBuffer>;
}

/** The end of a text or record, and the row whose last symbol comes just before that end. */
export interface Boundary {
  readonly position: number;
  readonly row: number;
}

export const countRows = (ranges: RowRange[]): number =>
  ranges.reduce((count, { from, to }) => count + to - from, 0);

export class FmIndex {
  readonly column: WaveletTree;
  readonly joints: RowSet;
  private readonly samples: Samples;
  private readonly rows = new Uint32Array(BATCH_ROWS);
  private readonly symbols = new Uint16Array(BATCH_ROWS);

  private constructor(column: WaveletTree, joints: RowSet, samples: Samples) {
    this.column = column;
    this.joints = joints;
    this.samples = samples;
  }

  /** The index of a transform's last column, which is used up. */
  static of(column: Column, sampling: Sampling, report: Report): FmIndex {
    const counts = countSymbols(column);
    const joints = compactRowSet(BitVector.of(sampling.joints));
    const samples = Samples.of(sampling.samples, column.length);
    const tree = WaveletTree.of(column, counts, report);
    release(column);
    report(1, "indexing");
    return new FmIndex(tree, joints, samples);
  }

  static read(reader: IndexFileReader): FmIndex {
    const column = WaveletTree.read(reader);
    return new FmIndex(column, readRowSet(reader, column.length), Samples.read(reader, column.length));
  }

  /** The rows whose rotations are `symbol` followed by a rotation of `range`. */
  prepend(symbol: number, { from, to }: RowRange): RowRange {
    return { from: this.column.prepend(symbol, from), to: this.column.prepend(symbol, to) };
  }

  /** The positions of the first `limit` rows of `ranges`, ascending. */
  *locate(ranges: RowRange[], limit: number): Steps<Uint32Array<ArrayBuffer>> {
    const positions = allocate(Uint32Array, Math.min(limit, countRows(ranges)));
    let count = 0;
    for (const { from, to } of ranges) {
      for (let row = from; row < to && count < positions.length; row++) positions[count++] = row;
    }
    for (let at = 0; at < count; at += BATCH_ROWS) {
      this.locateBatch(positions, at, Math.min(BATCH_ROWS, count - at));
      yield (0.9 * at) / count;
    }
    return positions.sort();
  }

  /** The symbols from `start` to before `end`, all within the text or record that ends at `boundary`. */
  *extract(start: number, end: number, boundary: Boundary): Steps<Uint8Array<ArrayBuffer>> {
    const bytes = allocate(Uint8Array, end - start);
    // Lane i spells the piece from tops[i] back to bottoms[i], both counted from `start`.
    const lanes = Math.min(BATCH_ROWS, Math.ceil(bytes.length / ANCHOR_SPACING) + 1);
    const tops = new Uint32Array(lanes);
    const bottoms = new Uint32Array(lanes);
    let stretch = Math.floor(start / ANCHOR_SPACING);
    for (let done = 0; done < bytes.length; ) {
      let count = 0;
      for (; count < lanes && done < bytes.length; count++) {
        const { position, row } = this.anchor(++stretch, boundary);
        this.rows[count] = row;
        bottoms[count] = done;
        tops[count] = done = position - start;
      }
      this.spellBatch(tops, bottoms, count, bytes);
      if (done < bytes.length) yield done / bytes.length;
    }
    return bytes;
  }

  sections(): Section[] {
    return [...this.column.sections(), ...this.joints.sections(), ...this.samples.sections()];
  }

  /** Replaces `count` rows in `results`, from `first` on, by their positions. */
  private locateBatch(results: Uint32Array, first: number, count: number): void {
    const { rows, samples } = this;
    rows.set(results.subarray(first, first + count));
    let found = first;
    for (let steps = 0, left = count; left > 0; steps++) {
      if (steps === MAX_STEPS) throw damaged("a sample is missing");
      let kept = 0;
      for (let lane = 0; lane < left; lane++) {
        const position = samples.positionOf(rows[lane]);
        if (position < 0) rows[kept++] = this.joints.advance(rows[lane]);
        else results[found++] = position + steps;
      }
      left = kept;
      this.column.lf(rows, this.symbols, left);
    }
  }

  /** Where to start spelling backwards in `stretch`: at its anchor, or at `boundary` if that is nearer. */
  private anchor(stretch: number, boundary: Boundary): Boundary {
    const row = this.samples.anchors[stretch] ?? NO_ROW;
    if (row === NO_ROW) return boundary;
    const position = this.samples.positionOf(row);
    if (Math.floor(position / ANCHOR_SPACING) !== stretch) throw damaged("an anchor is out of place");
    return position < boundary.position ? { position, row: this.joints.advance(row) } : boundary;
  }

  private spellBatch(tops: Uint32Array, bottoms: Uint32Array, count: number, bytes: Uint8Array): void {
    const { rows, symbols } = this;
    for (let left = count; left > 0; ) {
      this.column.lf(rows, symbols, left);
      let kept = 0;
      for (let lane = 0; lane < left; lane++) {
        const at = tops[lane] - 1;
        if (at < bytes.length) bytes[at] = symbols[lane];
        if (at <= bottoms[lane]) continue;
        rows[kept] = this.joints.advance(rows[lane]);
        bottoms[kept] = bottoms[lane];
        tops[kept++] = at;
      }
      left = kept;
    }
  }
}
