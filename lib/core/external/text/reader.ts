import type { ByteSource } from "../../../contract/io.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { HEAD_LENGTH, LANES } from "./compare.kernel.ts";
import { Pages } from "./pages.ts";

/** How far a kernel may read past the end of a span. */
const LOOKAHEAD = HEAD_LENGTH + LANES;

/** The positions `from..to` of the text, which are in the reader's buffer. */
export interface Span {
  from: number;
  to: number;
}

/** Reads a text in a fixed memory: a span at a time for scans, and by pages for comparisons. */
export class Reader {
  readonly text: ByteSource;
  readonly pages: Pages;
  readonly spanSize: number;
  /** The last span and its lookahead. Between scans, any step may use it as a buffer. */
  readonly buffer: Uint8Array;
  readonly view: DataView;

  constructor(text: ByteSource, { spanSize, pageSize }: BlockPlan, workspace: Workspace) {
    this.text = text;
    this.pages = new Pages(text, pageSize, workspace);
    this.spanSize = spanSize;
    this.buffer = workspace.allocate(Uint8Array, spanSize + LOOKAHEAD);
    this.view = viewOf(this.buffer);
  }

  /** The spans of `start..end`, from the last to the first, out of `text`. Past its end, the lookahead is zeros. */
  async *backwards(start: number, end: number, text = this.text): AsyncGenerator<Span> {
    const { buffer } = this;
    for (let to = end; to > start; to -= this.spanSize) {
      const from = Math.max(start, to - this.spanSize);
      const length = Math.min(to + LOOKAHEAD, text.size) - from;
      await text.read(buffer.subarray(0, length), from);
      buffer.fill(0, length, length + LOOKAHEAD);
      yield { from, to };
    }
  }
}
