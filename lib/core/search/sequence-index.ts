import type { ByteFile, ByteSource } from "../../contract/io.ts";
import type { Packed } from "../../contract/lists.ts";
import type { Excerpt, Matching, Queries } from "../../contract/queries.ts";
import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { partOf } from "../../memory/files.ts";
import type { BlockPlan } from "../../plans/blocks.ts";
import { firstAbove } from "../arrays/search.ts";
import { startOf } from "../arrays/symbols.ts";
import { ebwtInBlocks } from "../external/ebwt/ebwt.ts";
import type { Section } from "../rank/sections.ts";
import { readWaveletTree } from "../rank/wavelet-builder.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { terminate, terminateSource } from "./build/records.ts";
import { sampleRecordsByRank } from "./build/sample-by-rank.ts";
import { samplingHeapBytes, sortRecords } from "./build/sample-in-sort.ts";
import { IndexFileReader } from "./file/index-file.ts";
import { FmIndex, type Span } from "./fm-index.ts";
import { buildKmerTable, changesOf, type KmerTable, kFor } from "./query/kmer-table.ts";
import { Letters } from "./query/letters.ts";
import type { Matches } from "./query/matches.ts";
import { SequenceSearch } from "./query/sequence-search.ts";
import { alphabetOf, NO_TERMINATOR, type RecordTable, readRecordTable, sectionsOf } from "./record-table.ts";
import { SearchIndex } from "./search-index.ts";
import { inSteps, type Steps } from "./steps.ts";

/** A self-index on the eBWT of a collection of linear or circular records. */
export class SequenceIndex extends SearchIndex {
  protected readonly kind = "sequence";
  readonly circular: boolean;
  /** The index's own arrays: copy them, never transfer them. */
  readonly names: Packed;
  /** The bytes that the records hold, commonest first. */
  readonly alphabet: number[];
  private readonly records: RecordTable;
  /** Made when they are first needed, one for each setting of `iupac` and `ignoreCase`. */
  private readonly letters: Letters[] = [];
  /** Made when the searches that it would shorten have cost as much as making it. Some indexes get none. */
  private kmers: { table: KmerTable | undefined } | undefined;
  private nodesWithoutTable = 0;

  private constructor(index: FmIndex, records: RecordTable) {
    super(index);
    this.records = records;
    this.circular = records.terminator === NO_TERMINATOR;
    this.names = records.names;
    this.alphabet = alphabetOf(index.column, records.terminator);
  }

  /** Indexes a collection, and keeps no reference to it. `consume` gives up `sequences.bytes` only. */
  static build(
    { sequences, names, upperCased }: { sequences: Packed } & Pick<RecordTable, "names" | "upperCased">,
    circular: boolean,
    workspace: Workspace,
    { consume }: Ownership = {},
  ): SequenceIndex {
    const { bytes, ends, terminator } = circular
      ? { bytes: sequences.bytes, ends: copyOf(sequences.ends), terminator: NO_TERMINATOR }
      : terminate(sequences, workspace.stage(0, 0.02));
    if (consume && !circular) release(sequences.bytes);
    const ownership = { consume: consume || !circular };
    const { index, rows } = workspace.withHeap(samplingHeapBytes(bytes, workspace), (inner) => {
      const { column, sampling, rows } = sortRecords({ bytes, ends }, inner.stage(0.02, 0.92), ownership);
      return { index: FmIndex.of(column, sampling, inner.stage(0.92, 1)), rows };
    });
    const ownNames = { bytes: copyOf(names.bytes), ends: copyOf(names.ends) };
    return new SequenceIndex(index, { terminator, upperCased, ends, rows, names: ownNames });
  }

  /**
   * Indexes a collection within the plan's memory, beside the index, which takes over `names` and may take
   * `ends`. `scratch` is overwritten (see plans/indexes.ts).
   */
  static async buildInBlocks(
    collection: { letters: ByteSource; ends: Uint32Array<ArrayBuffer> } & Pick<
      RecordTable,
      "names" | "upperCased"
    >,
    circular: boolean,
    scratch: ByteFile,
    plan: BlockPlan,
    workspace: Workspace,
  ): Promise<SequenceIndex> {
    const { names, upperCased } = collection;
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
    const column = readWaveletTree(file, workspace.stage(0.7, 0.73));
    const sampling = sampleRecordsByRank(
      column,
      { ends, rows, periods },
      scratch,
      workspace.stage(0.73, 0.98),
    );
    if (periods) release(periods);
    const index = FmIndex.over(column, sampling, workspace.stage(0.98, 1));
    return new SequenceIndex(index, { terminator, upperCased, ends, rows, names });
  }

  /** The index that `serialize` wrote. It keeps `file` as its memory. */
  static open(file: Uint8Array<ArrayBuffer>, report?: Report): SequenceIndex {
    const reader = new IndexFileReader(file, "sequence", report);
    const index = FmIndex.read(reader);
    const records = readRecordTable(reader, index);
    reader.finish();
    return new SequenceIndex(index, records);
  }

  /** The length of each record, in a new array. */
  lengths(): Uint32Array<ArrayBuffer> {
    const lengths = allocate(Uint32Array, this.records.ends.length);
    for (let record = 0; record < lengths.length; record++) lengths[record] = this.lengthOf(record);
    return lengths;
  }

  protected *search(queries: Queries, matches: Matches): Steps<void> {
    const { iupac } = queries.matching;
    // Sequences that were given as strings keep their case beside those of a file, so both cases must match.
    const ignoreCase = queries.matching.ignoreCase || this.records.upperCased;
    const setting = Number(iupac) + 2 * Number(ignoreCase);
    this.letters[setting] ??= new Letters(this.alphabet, iupac, ignoreCase);
    const table = yield* this.kmerTableFor(queries);
    yield* new SequenceSearch(this.index.column, this.letters[setting], queries, matches, table).run();
  }

  protected hasTags({ bothStrands, mismatches }: Matching): boolean {
    return bothStrands || mismatches > 0;
  }

  protected override *toRecords(offsets: Uint32Array): Steps<Uint32Array<ArrayBuffer>> {
    const { ends } = this.records;
    const sequences = allocate(Uint32Array, offsets.length);
    yield* inSteps(0, offsets.length, (from, to) => {
      for (let hit = from; hit < to; hit++) {
        sequences[hit] = firstAbove(ends, offsets[hit]);
        offsets[hit] -= startOf(ends, sequences[hit]);
      }
    });
    return sequences;
  }

  protected spansOf([record, start, end]: Excerpt, target: number): Span[] {
    const { ends, rows } = this.records;
    const first = startOf(ends, record);
    const length = this.lengthOf(record);
    const boundary = { position: ends[record], row: rows[record] };
    const head = { start: first + start, end: first + Math.min(end, length), target, boundary };
    if (end <= length) return [head];
    const wrapped = Math.min(end - length, start);
    return [head, { start: first, end: first + wrapped, target: target + length - start, boundary }];
  }

  protected sections(): Section[] {
    return [...this.index.sections(), ...sectionsOf(this.records)];
  }

  private *kmerTableFor({ patterns, matching }: Queries): Steps<KmerTable | undefined> {
    if (matching.mismatches === 0) return undefined;
    if (!this.kmers) {
      const k = kFor(this.index.column.length);
      this.nodesWithoutTable += patterns.ends.length * changesOf(k, matching.mismatches).length;
      if (this.nodesWithoutTable < 4 ** (k - 1)) return undefined;
      // Should this query be dropped half way, a later one starts again.
      this.nodesWithoutTable = 0;
      this.kmers = { table: yield* buildKmerTable(this.index.column, this.alphabet) };
    }
    return this.kmers.table;
  }

  private lengthOf(record: number): number {
    const { ends } = this.records;
    return ends[record] - startOf(ends, record) - (this.circular ? 0 : 1);
  }
}
