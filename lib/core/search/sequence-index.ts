import type { ByteFile, ByteSource } from "../../contract/io.ts";
import type { Packed } from "../../contract/lists.ts";
import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { partOf } from "../../memory/files.ts";
import type { BlockPlan } from "../../plans/blocks.ts";
import { ebwtInBlocks } from "../external/ebwt/ebwt.ts";
import type { Section } from "../rank/sections.ts";
import { readWaveletTree } from "../rank/wavelet-builder.ts";
import type { Ownership, Workspace } from "../runtime/workspace.ts";
import { terminate, terminateSource } from "./build/records.ts";
import { sampleRecordsByRank } from "./build/sample-by-rank.ts";
import { samplingHeapBytes, sortRecords } from "./build/sample-in-sort.ts";
import { IndexFileReader } from "./file/index-file.ts";
import { FmIndex } from "./fm-index.ts";
import { NO_TERMINATOR } from "./query/searchable.ts";
import { SequenceQueries } from "./query/sequence-queries.ts";
import { type RecordTable, readRecordTable, sectionsOf } from "./record-table.ts";

/** A self-index on the eBWT of a collection of linear or circular records. */
export class SequenceIndex extends SequenceQueries<FmIndex, RecordTable> {
  protected readonly kind = "sequence";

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

  protected sections(): Section[] {
    return [...this.index.sections(), ...sectionsOf(this.records)];
  }
}
