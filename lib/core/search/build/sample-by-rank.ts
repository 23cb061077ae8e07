/**
 * Samples a column that was sorted in blocks, by a walk along its LF mapping. Each step is a rank in the column.
 *
 * As in ../lf/walk.ts, the cycles are cut at one row in each stretch of rows, and all segments are walked
 * side by side. Their samples wait in a file. Then each cycle is walked from its first row up to a cut,
 * which tells where all its segments lie.
 */
import type { ByteFile } from "../../../contract/io.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { partOf } from "../../../memory/files.ts";
import { type Bits, lowestBit, setBit } from "../../arrays/bits.ts";
import { startOf } from "../../arrays/symbols.ts";
import { cutOf } from "../../lf/walk.ts";
import { allocateBits } from "../../rank/bit-vector.ts";
import type { WaveletTree } from "../../rank/wavelet-tree.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { Sampling } from "../common/fm-index.ts";
import { SAMPLE_BYTES, SAMPLE_RATE, SampleList } from "../common/samples.ts";

const LANES = 512;

/** The share of the time after which the cycles are laid. */
const LAID = 0.97;

/** A cycle: its first row, and the position at which it ends. */
type Cycle = [row: number, end: number];

/** Where the strings of an eBWT lie. */
interface RecordLayout {
  /** Where each ends, when they are laid end to end. */
  readonly ends: Uint32Array;
  /** The row of each one's own rotation. */
  readonly rows: Uint32Array;
  /** The length of each one's root. Absent if none is a power. */
  readonly periods: Uint32Array | undefined;
}

/** Samples a BBWT. The first row of every factor is a joint. It overwrites `scratch`. */
export function sampleTextByRank(column: WaveletTree, scratch: ByteFile, workspace: Workspace): Sampling {
  const { length } = column;
  // All rows get a mark, but the least of each cycle. Those are the joints.
  const marks = allocateBits(length);
  const walk = new RankWalk(column, scratch, workspace, marks);
  function* factors(): Generator<Cycle> {
    let row = 0;
    for (let w = 0; w * 32 < length; w++) {
      for (let passed = 0; (marks[w] | passed) !== -1; ) {
        const bit = lowestBit(~(marks[w] | passed));
        if (w * 32 + bit >= length) break;
        passed |= 1 << bit;
        row = w * 32 + bit;
        yield [row, walk.lastStart];
      }
    }
    if (length > 0) walk.samples.add(row, 0);
  }
  // A factor ends where the one before it in this order starts, so only one is walked at a time.
  const samples = walk.finish(factors(), 1);
  for (let w = 0; w < marks.length; w++) {
    const rows = Math.max(0, length - w * 32);
    marks[w] = ~marks[w] & (rows < 32 ? ~(-1 << rows) : -1);
  }
  return { samples, joints: marks };
}

/** Samples an eBWT. The first rows of a power's copies are joints. It overwrites `scratch`. */
export function sampleRecordsByRank(
  column: WaveletTree,
  { ends, rows, periods }: RecordLayout,
  scratch: ByteFile,
  workspace: Workspace,
): Sampling {
  const joints = allocateBits(column.length);
  const walk = new RankWalk(column, scratch, workspace);
  function* copies(): Generator<Cycle> {
    for (let record = 0; record < ends.length; record++) {
      const start = startOf(ends, record);
      if (start === ends[record]) continue;
      const period = periods?.[record] ?? ends[record] - start;
      const exponent = (ends[record] - start) / period;
      walk.samples.add(rows[record] + exponent - 1, start);
      for (let copy = 0; copy < exponent; copy++) {
        if (exponent > 1) setBit(joints, rows[record] + copy);
        yield [rows[record] + copy, ends[record] - copy * period];
      }
    }
  }
  return { samples: walk.finish(copies(), LANES), joints };
}

class RankWalk {
  readonly samples: SampleList;
  /** Where the cycle starts that was laid last. At first, the end of the text. */
  lastStart: number;
  private readonly column: WaveletTree;
  private readonly workspace: Workspace;
  private readonly marks: Bits | undefined;
  private readonly cutBits: number;
  private readonly rows = new Uint32Array(LANES);
  private readonly symbols = new Uint16Array(LANES);
  /** The samples of the segments, with the segment in place of the position. */
  private readonly unplaced: SampleList;
  /** By segment: its steps, the next segment, the position of its first row, and where its cycle starts. */
  private readonly lengths: Uint32Array;
  private readonly following: Uint32Array;
  private readonly positions: Uint32Array;
  private readonly cycleStarts: Uint32Array;
  private walked = 0;
  private nextReport = 0;

  constructor(column: WaveletTree, scratch: ByteFile, workspace: Workspace, marks?: Bits) {
    this.column = column;
    this.workspace = workspace;
    this.marks = marks;
    this.lastStart = column.length;
    this.cutBits = workspace.tuning.cutBits;
    const count = column.length >>> this.cutBits;
    [this.lengths, this.following, this.positions, this.cycleStarts] = [0, 1, 2, 3].map(() =>
      allocate(Uint32Array, count),
    );
    // A file holds only whole chunks.
    const most = Math.ceil(column.length / SAMPLE_RATE) + count;
    const unplacedBytes = SAMPLE_BYTES * (most - (most % CHUNK));
    this.unplaced = new SampleList(CHUNK, partOf(scratch, 0, unplacedBytes));
    this.samples = new SampleList(CHUNK, partOf(scratch, unplacedBytes, scratch.size - unplacedBytes));
  }

  /** Walks the segments, then lays out the cycles, `lanes` at a time. */
  finish(cycles: Iterator<Cycle>, lanes: number): SampleList {
    const { samples, positions, cycleStarts, workspace } = this;
    this.walkSegments();
    this.layCycles(cycles, lanes);
    // A segment's samples come in order. Past the start of its cycle, the cycle's own walk has taken others.
    const steps = this.lengths.fill(0);
    this.unplaced.forEachSample(
      (row, segment) => {
        const position = positions[segment] - steps[segment];
        if (position >= cycleStarts[segment]) samples.add(row, position);
        steps[segment] += SAMPLE_RATE;
      },
      workspace.stage(LAID, 1, "sampling").report,
    );
    release(steps, this.following, positions, cycleStarts);
    return samples;
  }

  private walkSegments(): void {
    const { rows, marks, lengths, following } = this;
    // The positions are not known yet, so their array holds the least row of each segment.
    const leastRows = this.positions;
    const segments = new Uint32Array(LANES);
    const steps = new Uint32Array(LANES);
    const least = new Uint32Array(LANES);
    for (let count = 0, next = 0; count > 0 || next < lengths.length; ) {
      for (; count < LANES && next < lengths.length; count++) {
        rows[count] = least[count] = cutOf(next, this.cutBits);
        segments[count] = next++;
        steps[count] = 0;
      }
      if (marks) for (let lane = 0; lane < count; lane++) setBit(marks, rows[lane]);
      for (let lane = 0; lane < count; lane++) {
        if (steps[lane]++ % SAMPLE_RATE === 0) this.unplaced.add(rows[lane], segments[lane]);
        if (rows[lane] < least[lane]) least[lane] = rows[lane];
      }
      this.step(count);
      for (let lane = count - 1; lane >= 0; lane--) {
        if (!this.isCut(rows[lane])) continue;
        lengths[segments[lane]] = steps[lane];
        following[segments[lane]] = rows[lane] >>> this.cutBits;
        leastRows[segments[lane]] = least[lane];
        count--;
        for (const byLane of [rows, segments, steps, least]) byLane[lane] = byLane[count];
      }
    }
    if (marks) this.unmarkLeastRows(marks, leastRows);
  }

  private unmarkLeastRows(marks: Bits, leastRows: Uint32Array): void {
    const isSeen = allocate(Uint8Array, leastRows.length);
    for (let first = 0; first < leastRows.length; first++) {
      if (isSeen[first] === 1) continue;
      let least = leastRows[first];
      for (let segment = first; isSeen[segment] === 0; segment = this.following[segment]) {
        isSeen[segment] = 1;
        least = Math.min(least, leastRows[segment]);
      }
      marks[least >>> 5] &= ~(1 << least);
    }
    release(isSeen);
  }

  /** Walks each cycle back from its end, to a cut or all round. Takes a sample at each multiple of the rate. */
  private layCycles(cycles: Iterator<Cycle>, lanes: number): void {
    const { rows, marks } = this;
    const firstRows = new Uint32Array(lanes);
    const ends = new Uint32Array(lanes);
    const positions = new Uint32Array(lanes);
    for (let count = 0; ; ) {
      for (let next: IteratorResult<Cycle>; count < lanes; count++) {
        next = cycles.next();
        if (next.done) break;
        rows[count] = firstRows[count] = next.value[0];
        positions[count] = ends[count] = next.value[1];
      }
      if (count === 0) return;
      this.step(count);
      for (let lane = count - 1; lane >= 0; lane--) {
        const row = rows[lane];
        const position = --positions[lane];
        if (this.isCut(row)) this.laySegments(row >>> this.cutBits, position, ends[lane]);
        else {
          if (position % SAMPLE_RATE === 0) this.samples.add(row, position);
          if (row !== firstRows[lane]) {
            if (marks) setBit(marks, row);
            continue;
          }
          this.lastStart = position;
        }
        count--;
        rows[lane] = rows[count];
        firstRows[lane] = firstRows[count];
        ends[lane] = ends[count];
        positions[lane] = positions[count];
      }
    }
  }

  /** Places the segments of the cycle that ends at `end`, given the position of one. */
  private laySegments(first: number, position: number, end: number): void {
    const { lengths, following } = this;
    let start = end;
    let segment = first;
    do {
      this.positions[segment] = position - (end - start);
      start -= lengths[segment];
      segment = following[segment];
    } while (segment !== first);
    do {
      this.cycleStarts[segment] = start;
      segment = following[segment];
    } while (segment !== first);
    this.lastStart = start;
  }

  private step(count: number): void {
    this.column.lf(this.rows, this.symbols, count);
    this.walked += count;
    if (this.walked < this.nextReport) return;
    this.nextReport = this.walked + CHUNK;
    // Some rows are walked twice.
    this.workspace.stage(0, LAID).report("sampling", this.walked, 1.1 * this.column.length);
  }

  private isCut(row: number): boolean {
    const stretch = row >>> this.cutBits;
    return row === cutOf(stretch, this.cutBits) && stretch < this.lengths.length;
  }
}
