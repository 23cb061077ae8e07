import type { ByteFile, ByteSource } from "../../contract/io.ts";
import type { Excerpt, Matching, Queries } from "../../contract/queries.ts";
import type { Report } from "../../contract/report.ts";
import { partOf } from "../../memory/files.ts";
import type { BlockPlan } from "../../plans/blocks.ts";
import { bbwtInBlocks } from "../external/sort/bbwt.ts";
import type { Section } from "../rank/sections.ts";
import { buildWaveletTree } from "../rank/wavelet-builder.ts";
import type { Resumable } from "../runtime/resumable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { SortOptions } from "../sais/sorter.ts";
import { sampleTextByRank } from "./build/sample-by-rank.ts";
import { samplingHeapBytes, sortText } from "./build/sample-in-sort.ts";
import { FmIndex } from "./common/fm-index.ts";
import { countBytesIn, type Passage } from "./common/searchable.ts";
import type { Steps } from "./common/steps.ts";
import { IndexFileReader } from "./file/index-file.ts";
import type { Matches } from "./query/matches.ts";
import { type Prober, RangeListProber } from "./query/probes.ts";
import { SearchIndex } from "./query/search-index.ts";
import { BYTE_SYMBOLS, searchText } from "./query/text-search.ts";

/** A self-index on the BBWT of a text. Its answers are those of a plain scan. */
export class TextIndex extends SearchIndex<FmIndex> {
  protected readonly kind = "text";

  /** Indexes `text`, and keeps no reference to it. */
  static resumableBuild(text: Uint8Array, outer: Workspace, options: SortOptions = {}): Resumable<TextIndex> {
    return outer.inHeap(samplingHeapBytes(text, outer), function* (workspace) {
      const { column, sampling } = yield* sortText(text, workspace.stage(0, 0.9), options);
      return new TextIndex(FmIndex.of(column, sampling, workspace.stage(0.9, 1)));
    });
  }

  /** Indexes a text within the plan's memory, beside the index. `scratch` is overwritten (see plans/indexes.ts). */
  static async buildInBlocks(
    text: ByteSource,
    scratch: ByteFile,
    plan: BlockPlan,
    workspace: Workspace,
  ): Promise<TextIndex> {
    const file = partOf(scratch, 0, text.size);
    await bbwtInBlocks(text, file, plan, workspace.stage(0, 0.62));
    const column = buildWaveletTree(file, workspace.stage(0.62, 0.65));
    const sampling = sampleTextByRank(column, scratch, workspace.stage(0.65, 0.98));
    return new TextIndex(FmIndex.over(column, sampling, workspace.stage(0.98, 1)));
  }

  /** The index that `serialize` wrote. It keeps `file` as its memory. */
  static open(file: Uint8Array<ArrayBuffer>, report?: Report): TextIndex {
    const reader = new IndexFileReader(file, "text", report);
    const index = FmIndex.read(reader);
    reader.finish();
    return new TextIndex(index);
  }

  /** The length of the text. */
  get length(): number {
    return this.index.column.length;
  }

  protected search(queries: Queries, matches: Matches): Steps<void> {
    return searchText(this.index, this.index.joints, queries, matches);
  }

  // biome-ignore lint/correctness/useYield: a text has no table to make first
  protected *proberFor(): Steps<Prober> {
    const { index } = this;
    return new RangeListProber(index, countBytesIn(index), BYTE_SYMBOLS, index.joints);
  }

  /** The cases of a letter may differ in their number of bytes. */
  protected hasTags({ ignoreCase }: Matching): boolean {
    return ignoreCase;
  }

  protected passagesOf([, start, end]: Excerpt, target: number): Passage[] {
    // Row 0 is the last factor, so its last symbol ends the text.
    return [{ start, end, target, boundary: { position: this.length, row: 0 } }];
  }

  protected sections(): Section[] {
    return this.index.sections();
  }
}
