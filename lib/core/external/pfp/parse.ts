import type { ByteFile } from "../../../contract/io.ts";
import { sourceOf } from "../../../memory/files.ts";
import type { BlockPlan, ParsePlan } from "../../../plans/blocks.ts";
import { type Collection, viewOf } from "../../arrays/symbols.ts";
import { OverBudget } from "../../runtime/budget.ts";
import { OVERRUN } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { scanFactors } from "../text/factors.ts";
import { Reader } from "../text/reader.ts";
import { type Parsing, TRIGGER_BYTES } from "./parse.kernel.ts";

export interface ParsedText {
  /** The distinct phrases, and the factors that have no trigger. */
  dictionary: Collection<Uint8Array>;
  /** For the entry of each such factor, how often it occurs. */
  wholeFactors: Map<number, number>;
  /** For each of the other factors with its copies, the entries of its phrases. */
  names: Collection<Uint32Array>;
}

/** Throws `OverBudget` as soon as the text turns out too varied for the plan. Its arrays last as long as the heap. */
export async function parseText(
  text: ByteFile,
  plan: BlockPlan,
  sizes: ParsePlan,
  workspace: Workspace,
): Promise<ParsedText> {
  const parser = new Parser(text, plan.spanSize, sizes, workspace);
  const reader = new Reader(sourceOf(text), plan, workspace);
  await scanFactors(reader, (...factor) => parser.add(...factor), workspace.stage(0, 0));
  return parser.finish();
}

class Parser {
  private readonly text: ByteFile;
  private readonly sizes: ParsePlan;
  private readonly workspace: Workspace;
  private readonly dictionary: Uint8Array;
  private readonly parsing: Parsing;
  /** Holds the windows that start at `spanSize` positions. No phrase may be longer. */
  private readonly buffer: Uint8Array;
  private readonly spanSize: number;
  private readonly wholeFactors = new Map<number, number>();
  private readonly nameEnds: number[] = [];

  constructor(text: ByteFile, spanSize: number, sizes: ParsePlan, workspace: Workspace) {
    this.text = text;
    this.spanSize = spanSize;
    this.sizes = sizes;
    this.workspace = workspace;
    this.dictionary = workspace.allocate(Uint8Array, sizes.dictionaryBytes + OVERRUN);
    const tableBits = Math.ceil(Math.log2(2 * sizes.entries));
    this.parsing = {
      threshold: Math.floor((2 ** 31 - 1) / sizes.phraseLength),
      bytes: viewOf(this.dictionary),
      bytesRoom: sizes.dictionaryBytes,
      starts: workspace.allocate(Uint32Array, sizes.entries + 1),
      entryCount: 0,
      entriesRoom: sizes.entries,
      names: workspace.allocate(Uint32Array, sizes.names),
      nameCount: 0,
      namesRoom: sizes.names,
      table: workspace.allocate(Uint32Array, 2 ** tableBits),
      tableBits,
    };
    this.buffer = workspace.allocate(Uint8Array, spanSize + TRIGGER_BYTES + OVERRUN);
  }

  /** Adds `count` copies of a factor. */
  add(start: number, length: number, count: number): void {
    const { parsing, spanSize, workspace } = this;
    const { kernels } = workspace;
    const view = viewOf(this.buffer);
    if (this.nameEnds.length + this.wholeFactors.size === this.sizes.factors) throw new OverBudget();
    const searched = Math.min(length, spanSize);
    this.readCycle(start, length, 0, searched);
    const first = kernels.nextTrigger(view, 0, searched, parsing.threshold);
    if (first === searched) {
      if (searched < length || !kernels.draftEntry(parsing, view, 0, length)) throw new OverBudget();
      this.wholeFactors.set(parsing.entryCount++, count);
      return;
    }

    const firstName = parsing.nameCount;
    // One lap, which ends at the first trigger again.
    for (let done = 0; done < length; ) {
      const windows = Math.min(length - done + 1, spanSize);
      this.readCycle(start, length, (first + done) % length, windows);
      const parsed = kernels.addPhrases(parsing, view, windows);
      if (parsed <= 0) throw new OverBudget();
      done += parsed;
      workspace.report((start + done) / this.text.size, "parsing");
    }
    const end = firstName + count * (parsing.nameCount - firstName);
    if (end > parsing.namesRoom) throw new OverBudget();
    repeatUpTo(parsing.names.subarray(firstName, end), parsing.nameCount - firstName);
    parsing.nameCount = end;
    this.nameEnds.push(end);
  }

  finish(): ParsedText {
    const { starts, entryCount, names, nameCount, table } = this.parsing;
    this.workspace.release(table, this.buffer);
    return {
      dictionary: {
        bytes: this.dictionary.subarray(0, starts[entryCount]),
        ends: starts.subarray(1, entryCount + 1),
      },
      wholeFactors: this.wholeFactors,
      names: { bytes: names.subarray(0, nameCount), ends: Uint32Array.from(this.nameEnds) },
    };
  }

  /** Fills the buffer with `windows` windows of a factor, from `offset` on and round its end. */
  private readCycle(start: number, length: number, offset: number, windows: number): void {
    const wanted = this.buffer.subarray(0, windows + TRIGGER_BYTES - 1);
    const lap = wanted.subarray(0, length);
    this.text.read(lap.subarray(0, length - offset), start + offset);
    if (lap.length > length - offset) this.text.read(lap.subarray(length - offset), start);
    repeatUpTo(wanted, lap.length);
  }
}

/** Fills `array` with copies of its first `period` elements. */
function repeatUpTo(array: Uint8Array | Uint32Array, period: number): void {
  for (let done = period; done < array.length; done *= 2) array.copyWithin(done, 0, done);
}
