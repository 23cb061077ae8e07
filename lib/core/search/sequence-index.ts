import type { ByteFile, ByteSource } from "../../contract/io.ts";
import { MAX_LENGTH, MAX_RUN_LETTERS } from "../../contract/limits.ts";
import type { Packed } from "../../contract/lists.ts";
import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { partOf } from "../../memory/files.ts";
import type { BlockPlan } from "../../plans/blocks.ts";
import { ebwtInBlocks } from "../external/ebwt/ebwt.ts";
import type { Rows } from "../rank/rows.ts";
import type { Section } from "../rank/sections.ts";
import { buildWaveletTree, countSymbols } from "../rank/wavelet-builder.ts";
import type { Resumable } from "../runtime/resumable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { SortOptions } from "../sais/sorter.ts";
import { mergeRecords } from "./build/add.ts";
import { terminate, terminateSource } from "./build/records.ts";
import { sampleRecordsByRank } from "./build/sample-by-rank.ts";
import { samplingHeapBytes, sortRecords } from "./build/sample-in-sort.ts";
import { FmIndex } from "./common/fm-index.ts";
import {
  checkRecordTable,
  type Labels,
  type RecordTable,
  readRecordTable,
  type SampleTable,
  sectionsOf,
  unwrapEnds,
} from "./common/record-table.ts";
import { countBytesIn, NO_TERMINATOR } from "./common/searchable.ts";
import { IndexFileReader } from "./file/index-file.ts";
import { SequenceQueries } from "./query/sequence-queries.ts";
import { RUNS_LAYOUT, readRunSections, TREE_LAYOUT } from "./runs/run-file.ts";
import { RunIndex } from "./runs/run-index.ts";

/** A self-index on the eBWT of a collection of linear or circular records. */
export class SequenceIndex extends SequenceQueries<FmIndex | RunIndex, RecordTable<Rows>> {
  protected readonly kind = "sequence";

  /** Indexes a collection, and keeps no reference to it. `consume` gives up `sequences.bytes` only. */
  static *resumableBuild(
    { sequences, ...labels }: { sequences: Packed } & Labels,
    circular: boolean,
    workspace: Workspace,
    { consume, helpers }: SortOptions = {},
  ): Resumable<SequenceIndex> {
    const { bytes, ends, terminator } = circular
      ? { bytes: sequences.bytes, ends: copyOf(sequences.ends), terminator: NO_TERMINATOR }
      : terminate(sequences, workspace.stage(0, 0.02));
    if (consume && !circular) release(sequences.bytes);
    const options = { consume: consume || !circular, helpers };
    const { index, rows } = yield* workspace.inHeap(samplingHeapBytes(bytes, workspace), function* (inner) {
      const { column, sampling, rows } = yield* sortRecords(
        { bytes, ends },
        inner.stage(0.02, 0.92),
        options,
      );
      return { index: FmIndex.of(column, sampling, inner.stage(0.92, 1)), rows };
    });
    const names = { bytes: copyOf(labels.names.bytes), ends: copyOf(labels.names.ends) };
    return new SequenceIndex(index, { ...labels, names, terminator, ends, rows });
  }

  /**
   * Indexes a collection within the plan's memory, beside the index, which takes over `names` and may take
   * `ends`. `scratch` is overwritten (see plans/indexes.ts).
   */
  static async buildInBlocks(
    collection: { letters: ByteSource; ends: Uint32Array<ArrayBuffer> } & Labels,
    circular: boolean,
    scratch: ByteFile,
    plan: BlockPlan,
    workspace: Workspace,
  ): Promise<SequenceIndex> {
    const { names, upperCased, keepCase, samples } = collection;
    const { letters, ends, terminator } = circular
      ? { ...collection, terminator: NO_TERMINATOR }
      : await terminateSource(collection.letters, collection.ends, workspace.stage(0, 0.01));
    const file = partOf(scratch, 0, letters.size);
    const periods = circular ? allocate(Uint32Array, ends.length) : undefined;
    const { rows, lengths } = await ebwtInBlocks(
      letters,
      ends,
      file,
      plan,
      workspace.stage(0.01, 0.7),
      periods,
    );
    release(lengths);
    const column = buildWaveletTree(file, workspace.stage(0.7, 0.73));
    const sampling = sampleRecordsByRank(
      column,
      { ends, rows, periods },
      scratch,
      workspace.stage(0.73, 0.98),
    );
    if (periods) release(periods);
    const index = FmIndex.over(column, sampling, workspace.stage(0.98, 1));
    return new SequenceIndex(index, { names, upperCased, keepCase, samples, terminator, ends, rows });
  }

  /** The index that `serialize` wrote. It keeps `file` as its memory. With more rows than `mostNarrow`, rows are doubles. */
  static open(file: Uint8Array<ArrayBuffer>, report?: Report, mostNarrow = MAX_LENGTH): SequenceIndex {
    const reader = new IndexFileReader(file, "sequence", report);
    const [layout] = reader.version === 1 ? [TREE_LAYOUT] : reader.words(1);
    if (layout === TREE_LAYOUT) {
      const index = FmIndex.read(reader);
      const records = readRecordTable(reader, reader.version, true);
      reader.finish();
      checkRecordTable(records, index);
      return new SequenceIndex(index, records);
    }
    reader.check(layout === RUNS_LAYOUT, "its kind of column is unknown");
    const sections = readRunSections(reader);
    const records = readRecordTable(reader, reader.version, false);
    reader.finish();
    const ends = unwrapEnds(records.ends);
    const length = ends.at(-1) ?? 0;
    reader.check(length <= MAX_RUN_LETTERS + ends.length, "its records do not add up");
    const isWide = length > mostNarrow;
    const table = isWide ? { ...records, ends } : records;
    if (!isWide) release(ends);
    return new SequenceIndex(new RunIndex(sections, table, isWide ? Float64Array : Uint32Array), table);
  }

  /** The number of runs in the last column, terminators included. */
  get runs(): number {
    return this.records.runs ?? (this.index as FmIndex).column.countRuns();
  }

  get samples(): SampleTable | undefined {
    return this.records.samples;
  }

  /** The number of its rows: its letters and terminators. */
  get length(): number {
    return this.index.length;
  }

  get recordCount(): number {
    return this.records.ends.length;
  }

  /** Its column, if that is held as runs. */
  get runIndex(): RunIndex | undefined {
    return this.index instanceof RunIndex ? this.index : undefined;
  }

  /**
   * A new index, of its records and then `sequences`, made by a merge. `labels` are those of all. It has no result if its
   * column is no wavelet tree, if either part has no letters, or if the new ones hold its terminator or leave no byte unused.
   */
  async add(sequences: Packed, labels: Labels, workspace: Workspace): Promise<SequenceIndex | undefined> {
    const { index, circular } = this;
    const { terminator, ends: oldEnds, rows: oldRows } = this.records as RecordTable;
    if (!(index instanceof FmIndex) || index.length === 0 || sequences.bytes.length === 0) return undefined;
    const counts = countSymbols(sequences.bytes, workspace);
    const marker = countBytesIn(index).findIndex((count, byte) => count + counts[byte] === 0);
    if (marker < 0 || !(circular || (terminator < 256 && counts[terminator] === 0))) return undefined;
    const added = circular
      ? sequences
      : (terminate(sequences, workspace.stage(0, 0.01), terminator) as Packed);
    const old = { index, ends: oldEnds, rows: oldRows };
    const { column, sampling, rows } = mergeRecords(old, added, marker, workspace.stage(0.01, 0.75));
    const ends = allocate(Uint32Array, rows.length);
    ends.set(oldEnds);
    ends.set(
      added.ends.map((end) => index.length + end),
      oldEnds.length,
    );
    return new SequenceIndex(FmIndex.of(column, sampling, workspace.stage(0.75, 1)), {
      ...labels,
      terminator,
      ends,
      rows,
    });
  }

  override release(): void {
    this.runIndex?.release();
    super.release();
  }

  protected sections(): Section[] {
    const table = { ...this.records, ...this.casing, runs: this.runs };
    return [
      Uint32Array.of(this.runIndex ? RUNS_LAYOUT : TREE_LAYOUT),
      ...this.index.sections(),
      ...sectionsOf(table),
    ];
  }
}
