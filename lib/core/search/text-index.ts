import { checkLimit, checkPattern, checkRange } from "../../contract/queries.ts";
import { portion, type Report } from "../../contract/report.ts";
import { type Ownership, Workspace } from "../runtime/workspace.ts";
import { bbwt } from "../transforms/bbwt.ts";
import { countRows, FmIndex } from "./fm-index.ts";
import { IndexFileReader, type Section } from "./index-file.ts";
import { sampleText } from "./sample-text.ts";
import { SavableIndex } from "./savable-index.ts";
import type { Steps } from "./steps.ts";
import { matchingRows } from "./text-search.ts";

/** A self-index on the BBWT of a text. Its answers are those of a plain scan. */
export class TextIndex extends SavableIndex {
  protected readonly kind = "text";
  /** The length of the text. */
  readonly length: number;
  private readonly index: FmIndex;

  private constructor(index: FmIndex) {
    super();
    this.index = index;
    this.length = index.column.length;
  }

  /** Indexes `text`, and keeps no reference to it. */
  static build(text: Uint8Array, workspace = new Workspace(), { consume }: Ownership = {}): TextIndex {
    const { report } = workspace;
    const column = bbwt(text, workspace.stage(0, 0.55), { consume });
    const index = FmIndex.of(
      column,
      sampleText(column, workspace.stage(0.55, 0.85)),
      portion(report, 0.85, 1),
    );
    return new TextIndex(index);
  }

  /** The index that `serialize` wrote. It keeps `file` as its memory. */
  static open(file: Uint8Array<ArrayBuffer>, report?: Report): TextIndex {
    const reader = new IndexFileReader(file, "text", report);
    const index = FmIndex.read(reader);
    reader.finish();
    return new TextIndex(index);
  }

  /** How often `pattern` occurs, overlapping matches included. */
  count(pattern: Uint8Array): number {
    checkPattern(pattern);
    return countRows(matchingRows(this.index, pattern));
  }

  /** Where `pattern` occurs, ascending: at most `limit` places, whichever come first in the rows. */
  locate(pattern: Uint8Array, limit = Infinity): Steps<Uint32Array<ArrayBuffer>> {
    checkPattern(pattern);
    checkLimit(limit);
    return this.index.locate(matchingRows(this.index, pattern), limit);
  }

  /** The text from `start` to before `end`. */
  extract(start: number, end: number): Steps<Uint8Array<ArrayBuffer>> {
    checkRange(start, end, this.length);
    // Row 0 is the last factor, so its last symbol ends the text.
    return this.index.extract(start, end, { position: this.length, row: 0 });
  }

  protected sections(): Section[] {
    return this.index.sections();
  }
}
