// What the text index and the sequence index stand on: the last column with rank, and samples.
//
// The LF mapping steps back within a cycle. The text steps back from the start of one cycle to the
// end of another. Rows where that happens are *joints*: the symbol before a joint is the last symbol
// of the next higher joint. A walk that moves from each joint to that one needs no sample in each cycle.

import { BitVector } from "../../rank/bit-vector.ts";
import type { RowSet } from "../../rank/row-set.ts";
import type { Section, SectionReader } from "../../rank/sections.ts";
import { compactRowSet, readRowSet } from "../../rank/sparse-set.ts";
import type { SymbolMarks } from "../../rank/tree-marks.ts";
import { buildWaveletTree } from "../../rank/wavelet-builder.ts";
import { type Column, WaveletTree } from "../../rank/wavelet-tree.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { damaged } from "../file/index-file.ts";
import { ISA_SPACING, type IsaSample, MAX_STEPS, type SampleList, Samples } from "./samples.ts";
import type { Passage, Searchable } from "./searchable.ts";
import type { Steps } from "./steps.ts";

/** What an index needs beside its column. `joints` has a bit for each row. */
export interface Sampling {
  readonly samples: SampleList;
  readonly joints: Int32Array<ArrayBuffer>;
}

/** This many rows are walked in turn, so that their cache misses overlap. */
const LANES = 1024;

export class FmIndex implements Searchable {
  readonly Rows = Uint32Array;
  // Scratch space for the lanes. It holds nothing from one step of a query to the next.
  private readonly rows = new Uint32Array(LANES);
  private readonly symbols = new Uint16Array(LANES);
  private readonly targets = new Uint32Array(LANES);
  private readonly found = new Uint32Array(LANES);
  private readonly distances = new Uint8Array(LANES);

  private constructor(
    readonly column: WaveletTree,
    readonly joints: RowSet,
    readonly samples: Samples,
  ) {}

  /** The index of a transform's last column, which is used up. */
  static of(column: Column, sampling: Sampling, workspace: Workspace): FmIndex {
    const tree = buildWaveletTree(column, workspace.stage(0, 0.5));
    workspace.release(column);
    return FmIndex.over(tree, sampling, workspace.stage(0.5, 1));
  }

  /** The index of a column that has its rank structure already. `sampling` is used up. */
  static over(column: WaveletTree, sampling: Sampling, workspace: Workspace): FmIndex {
    const joints = compactRowSet(BitVector.of(sampling.joints));
    const samples = Samples.of(sampling.samples, column.length, workspace);
    workspace.report("indexing", 1, 1);
    return new FmIndex(column, joints, samples);
  }

  static read(reader: SectionReader): FmIndex {
    const column = WaveletTree.read(reader);
    return new FmIndex(column, readRowSet(reader, column.length), Samples.read(reader, column.length));
  }

  get length(): number {
    return this.column.length;
  }

  backwardStep(ranges: Uint32Array<ArrayBuffer>, symbols: Uint16Array, count: number): void {
    this.column.backwardStep(ranges, symbols, count);
  }

  marksOf(symbol: number): SymbolMarks {
    return this.column.marksOf(symbol);
  }

  *locateRanges(ranges: Uint32Array<ArrayBuffer>, positions: Uint32Array<ArrayBuffer>): Steps<void> {
    for (let at = 0, hit = 0; at < ranges.length; at += 2) {
      for (let row = ranges[at]; row < ranges[at + 1]; row++) positions[hit++] = row;
    }
    yield* this.locate(positions);
  }

  /** Replaces each of `rows` by its position, and returns them. */
  *locate<T extends Uint32Array>(rows: T): Steps<T> {
    for (let at = 0; at < rows.length; at += LANES) {
      if (at > 0) yield ["locating", at, rows.length];
      this.locateSome(rows.subarray(at, at + LANES));
    }
    return rows;
  }

  /** Writes the symbols of the passages into `bytes`. */
  *decode(passages: Passage[], bytes: Uint8Array): Steps<void> {
    // A lane decodes backwards from an ISA sample. Of its `steps` symbols, the last `wanted` are in the passage.
    const lanes = Math.min(LANES, 2 * passages.length + Math.ceil(bytes.length / ISA_SPACING));
    const steps = new Uint32Array(lanes);
    const wanted = new Uint32Array(lanes);
    let count = 0;
    for (const { start, end, target, boundary } of passages) {
      for (let from = start, stretch = Math.floor(start / ISA_SPACING) + 1; from < end; stretch++) {
        const { position, row } = this.entryIn(stretch, boundary);
        this.rows[count] = row;
        this.targets[count] = target + from - start;
        steps[count] = position - from;
        wanted[count++] = Math.min(position, end) - from;
        from = position;
        if (count < lanes) continue;
        this.decodeSome(steps, wanted, count, bytes);
        count = 0;
        yield ["extracting", target + Math.min(from, end) - start, bytes.length];
      }
    }
    this.decodeSome(steps, wanted, count, bytes);
  }

  sections(): Section[] {
    return [...this.column.sections(), ...this.joints.sections(), ...this.samples.sections()];
  }

  /** Walks back from each row of `hits` to a sampled one. */
  private locateSome(hits: Uint32Array): void {
    const { rows, targets, found, distances, column, samples } = this;
    rows.set(hits);
    for (let lane = 0; lane < hits.length; lane++) targets[lane] = lane;
    for (let steps = 0, left = hits.length; left > 0; steps++) {
      if (steps === MAX_STEPS) throw damaged("a sample is missing");
      // From the highest lane down, so that the lane that closes a gap is not one of those found.
      for (let at = samples.rows.findMembers(rows, left, found) - 1; at >= 0; at--) {
        const lane = found[at];
        hits[targets[lane]] = rows[lane];
        distances[targets[lane]] = steps;
        rows[lane] = rows[--left];
        targets[lane] = targets[left];
      }
      this.crossJoints(left);
      column.lf(rows, this.symbols, left);
    }
    samples.toPositions(hits);
    for (let hit = 0; hit < hits.length; hit++) {
      if (hits[hit] + distances[hit] >= column.length) throw damaged("a sample is out of place");
      hits[hit] += distances[hit];
    }
  }

  /** Where to start decoding in `stretch`: at its ISA sample, or at `boundary` if that is nearer. */
  private entryIn(stretch: number, boundary: IsaSample): IsaSample {
    const sample = this.samples.isaSample(stretch);
    if (!sample || sample.position >= boundary.position) return boundary;
    const { position, row } = sample;
    return { position, row: this.joints.indexOf(row) < 0 ? row : this.joints.successor(row) };
  }

  private decodeSome(steps: Uint32Array, wanted: Uint32Array, count: number, bytes: Uint8Array): void {
    const { rows, symbols, targets } = this;
    for (let left = count; left > 0; ) {
      this.column.lf(rows, symbols, left);
      for (let lane = left - 1; lane >= 0; lane--) {
        const at = --steps[lane];
        if (at < wanted[lane]) bytes[targets[lane] + at] = symbols[lane];
        if (at > 0) continue;
        rows[lane] = rows[--left];
        targets[lane] = targets[left];
        steps[lane] = steps[left];
        wanted[lane] = wanted[left];
      }
      this.crossJoints(left);
    }
  }

  /** Moves each of the first `count` lanes that is at a joint to the next higher one. */
  private crossJoints(count: number): void {
    const { joints, rows, found } = this;
    const members = joints.size === 0 ? 0 : joints.findMembers(rows, count, found);
    for (let at = 0; at < members; at++) rows[found[at]] = joints.successor(rows[found[at]]);
  }
}
