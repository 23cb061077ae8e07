import type { Packed } from "../../../contract/lists.ts";
import { type Composition, compositionOf } from "../../../contract/nucleotides.ts";
import type {
  Excerpt,
  GroupCounts,
  Grouping,
  Hits,
  Matching,
  MemSettings,
  Mems,
  Products,
  Queries,
  ReadMatching,
  SampleFacts,
} from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import {
  countBytesIn,
  NO_TERMINATOR,
  type Passage,
  type Rows,
  type Searchable,
  type SearchedRecords,
} from "../common/searchable.ts";
import { inSteps, type Steps, stage } from "../common/steps.ts";
import { productsOf } from "./amplicons.ts";
import { BaseProber } from "./base-prober.ts";
import { countChanges } from "./changes.ts";
import { countByGroup, samplesOf } from "./groups.ts";
import { kFor } from "./kmer-table.ts";
import { Letters } from "./letters.ts";
import { STEPS_PER_LETTER } from "./long-matches.ts";
import type { Matches } from "./matches.ts";
import { findMems } from "./mems.ts";
import { type Prober, RangeListProber, RangeProber } from "./probes.ts";
import { SearchIndex } from "./search-index.ts";
import { SequenceSearch } from "./sequence-search.ts";
import { LazyTables } from "./tables.ts";

/** The queries of an index of linear or circular records. */
export abstract class SequenceQueries<
  Index extends Searchable = Searchable,
  Table extends SearchedRecords = SearchedRecords,
> extends SearchIndex<Index> {
  readonly circular: boolean;
  /** The index's own arrays: copy them, never transfer them. */
  readonly names: Packed;
  /** The bytes that the records hold, commonest first. */
  readonly alphabet: number[];
  readonly composition: Composition;
  protected readonly records: Table;
  /** How often each byte occurs in the records. */
  private readonly counts: Float64Array;
  /** Made when they are first needed, one for each setting of `iupac` and `ignoreCase`. */
  private readonly letters: Letters[] = [];
  private readonly tables: LazyTables;

  protected constructor(index: Index, records: Table) {
    super(index);
    this.records = records;
    this.circular = records.terminator === NO_TERMINATOR;
    this.names = records.names;
    const counts = countBytesIn(index).map((count, byte) => (byte === records.terminator ? 0 : count));
    const held = Array.from(counts.keys()).filter((byte) => counts[byte] > 0);
    this.counts = counts;
    this.alphabet = held.sort((a, b) => counts[b] - counts[a]);
    this.tables = new LazyTables(index, this.alphabet, counts);
    this.composition = compositionOf(counts);
  }

  /** In version 1, the letters of files that were not made upper case show that `keepCase` was given. */
  get casing(): { keepCase: boolean; upperCased: boolean } {
    const { keepCase, upperCased, names } = this.records;
    return { keepCase: keepCase ?? (!upperCased && names.ends.length > 0), upperCased };
  }

  /** The length of each record, in a new array. */
  lengths(): Uint32Array<ArrayBuffer> {
    const lengths = allocate(Uint32Array, this.records.ends.length);
    for (let record = 0; record < lengths.length; record++) lengths[record] = this.lengthOf(record);
    return lengths;
  }

  /** In new arrays. */
  sampleFacts(): SampleFacts {
    return samplesOf(this.records);
  }

  /** About how many steps a search takes: on each strand, one for each letter and four for each seed. */
  stepsFor({ patterns, matching }: Queries): number {
    const seeds = countChanges(Array(kFor(this.index.length)).fill(1), matching.mismatches);
    return (matching.bothStrands ? 2 : 1) * (patterns.bytes.length + 4 * seeds * patterns.ends.length);
  }

  /** The super-maximal exact matches of each read, and some of their places. */
  *mems(reads: Packed, settings: MemSettings): Steps<Mems> {
    const prober = yield* this.proberFor(settings, reads.bytes.length);
    const { matches, ...mems } = yield* stage(findMems(prober, reads, settings, this.tuning), 0, 0.75);
    const hits = this.listHits(matches, settings.bothStrands, (visit) => matches.locate(visit));
    return { ...mems, hits: yield* stage(hits, 0.75, 1) };
  }

  /** The number of each pattern's hits in each sample or record. It keeps no list of them. */
  countBy(queries: Queries, grouping: Grouping): Steps<GroupCounts> {
    const { index, records, tuning } = this;
    return countByGroup(index, records, queries, grouping, tuning, (some, matches) =>
      this.search(some, matches),
    );
  }

  /** The products of pairs of primers, on the plus strand alone unless `bothStrands` is set. */
  *amplicons(primers: Queries, maxLength: number): Steps<Products> {
    const everywhere = { ...primers, matching: { ...primers.matching, bothStrands: true } };
    const hits = yield* stage(this.locate(everywhere, "Use longer primers, or fewer mismatches."), 0, 0.9);
    const circleOf = (record: number): number => (this.circular ? this.lengthOf(record) : 0);
    return yield* stage(productsOf(primers, hits, maxLength, circleOf, this.mostHits), 0.9, 1);
  }

  protected override get mostHits(): number {
    return this.tuning.mostHits;
  }

  protected *search(queries: Queries, matches: Matches): Steps<void> {
    const { matching } = queries;
    const letters = this.lettersFor(matching.iupac, matching.ignoreCase);
    const steps = matching.mismatches > 0 ? this.stepsFor(queries) : 0;
    const tables = steps > 0 ? yield* this.tables.forSearchOf(steps, this.tuning) : undefined;
    yield* new SequenceSearch(this.index, letters, queries, matches, tables).run();
  }

  protected *proberFor({ ignoreCase }: ReadMatching, length: number): Steps<Prober> {
    const symbols = this.lettersFor(false, ignoreCase).inReads();
    if (symbols.some((some) => some.length > 1)) return new RangeListProber(this.index, this.counts, symbols);
    const tables = yield* this.tables.forSearchOf(STEPS_PER_LETTER * length, this.tuning);
    if (tables?.bases) return new BaseProber(this.index, this.counts, symbols, tables.kmers, tables.bases);
    return new RangeProber(this.index, this.counts, symbols, tables?.kmers);
  }

  protected hasTags({ bothStrands, mismatches }: Matching): boolean {
    return bothStrands || mismatches > 0;
  }

  protected override *toRecords(positions: Rows): Steps<Pick<Hits, "sequences" | "offsets">> {
    const { ends } = this.records;
    const sequences = allocate(Uint32Array, positions.length);
    const offsets = positions instanceof Uint32Array ? positions : allocate(Uint32Array, positions.length);
    yield* inSteps("locating", positions.length, (from, to) => {
      for (let hit = from, record = 0; hit < to; hit++) {
        const position = positions[hit];
        // Among very many hits, each lies in the record of the one before, or in the next.
        if (position >= ends[record]) record++;
        if (position >= ends[record] || position < startOf(ends, record)) record = firstAbove(ends, position);
        sequences[hit] = record;
        offsets[hit] = position - startOf(ends, record);
      }
    });
    if (offsets !== positions) release(positions);
    return { sequences, offsets };
  }

  protected passagesOf([record, start, end]: Excerpt, target: number): Passage[] {
    const { ends, rows } = this.records;
    const first = startOf(ends, record);
    const length = this.lengthOf(record);
    const boundary = { position: ends[record], row: rows[record] };
    const head = { start: first + start, end: first + Math.min(end, length), target, boundary };
    if (end <= length) return [head];
    const wrapped = Math.min(end - length, start);
    return [head, { start: first, end: first + wrapped, target: target + length - start, boundary }];
  }

  private lettersFor(iupac: boolean, ignoresCase: boolean): Letters {
    // Sequences that were given as strings keep their case beside those of a file, so both cases must match.
    const ignoreCase = ignoresCase || this.records.upperCased;
    const { nucleotides } = this.composition;
    const setting = Number(iupac) + 2 * Number(ignoreCase);
    this.letters[setting] ??= new Letters(this.alphabet, { iupac, ignoreCase, nucleotides });
    return this.letters[setting];
  }

  private lengthOf(record: number): number {
    const { ends } = this.records;
    return ends[record] - startOf(ends, record) - (this.circular ? 0 : 1);
  }
}
