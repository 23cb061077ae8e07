import type { Report } from "../../../contract/report.ts";
import { release } from "../../../memory/allocate.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { type ParsePlan, planParsing } from "../../../plans/parsing.ts";
import { startOf } from "../../arrays/symbols.ts";
import { OverBudget } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type ColumnTables, writeColumn } from "./column.ts";
import type { RunSink } from "./induce/runs.ts";
import { type Batch, mergePhrases, type ParsedBatch } from "./parse/batch.ts";
import { Parser } from "./parse/parser.ts";
import { WINDOW_BYTES } from "./parse/phrases.kernel.ts";

export type { ColumnTables, RunSink };

const TERMINATOR = Uint8Array.of(0);
/** So that a helper has its next batch when it is done with one. */
const BATCHES_PER_HELPER = 2;

/** Runs `parseBatch` on another worker. The batch's buffers may be moved. */
export type ParseTask = (batch: Batch) => Promise<ParsedBatch>;

/** Any size of the plan may be given too. None changes the result. */
export interface CollectionOptions extends Partial<ParsePlan> {
  memoryBytes: number;
  /** Whether a zero byte goes after each record. */
  terminated: boolean;
  helpers?: ParseTask[];
  /** The helpers get batches only past this many letters. */
  helpedFrom?: number;
}

/** Takes records as a stream, holds them as a parse, and gives their eBWT as runs. */
export class CollectionParser {
  /** How many letters and closed records were added. */
  letters = 0;
  records = 0;
  private readonly terminated: boolean;
  private readonly helpers: ParseTask[];
  private readonly helpedFrom: number;
  private readonly workspace: Workspace;
  private readonly parser: Parser;
  /** The batches that helpers have, in order. */
  private readonly pending: Promise<ParsedBatch>[] = [];
  private batchCount = 0;

  /** Opens a heap, which `close` frees. */
  constructor({ terminated, helpers = [], helpedFrom = 0, ...sizes }: CollectionOptions, outer: Workspace) {
    this.terminated = terminated;
    this.helpers = helpers;
    this.helpedFrom = helpedFrom;
    this.workspace = outer.openHeap(Number.isFinite(outer.tuning.wasmFrom) ? sizes.memoryBytes : 0);
    this.parser = new Parser({ ...planParsing(sizes.memoryBytes), ...sizes }, this.workspace);
  }

  /** The bytes of the distinct phrases of letters. */
  get dictionaryBytes(): number {
    return this.parser.dictionaryBytes;
  }

  /**
   * Adds letters, among which records end at `ends`. What comes after the last end stays open. It returns false
   * once the records are too varied for the memory, and can then only be closed.
   */
  add(bytes: Uint8Array, ends: Uint32Array): Promise<boolean> {
    const { helpers, pending } = this;
    this.letters += bytes.length;
    this.records += ends.length;
    return this.fitsAfter(async () => {
      if (helpers.length === 0 || this.letters < this.helpedFrom) return this.addLetters(bytes, ends);
      const batch = {
        bytes: copyOf(bytes),
        ends: copyOf(ends),
        phraseLength: this.parser.parse.phraseLength,
      };
      const parsed = helpers[this.batchCount++ % helpers.length](batch);
      // A failure is thrown when the batch is needed.
      parsed.catch(() => {});
      pending.push(parsed);
      await this.merge(BATCHES_PER_HELPER * helpers.length);
    });
  }

  /** Between two records, lets `write` add some to the parser itself, with their terminators. Returns what `add` does. */
  addDirectly(letters: number, records: number, write: (parser: Parser) => void): Promise<boolean> {
    this.letters += letters;
    this.records += records;
    return this.fitsAfter(async () => {
      await this.merge(0);
      write(this.parser);
    });
  }

  /** Waits for the helpers. Returns what `add` does. */
  finish(): Promise<boolean> {
    return this.fitsAfter(() => this.merge(0));
  }

  /**
   * Once, after `finish` and with no record open: see `writeColumn`. Positions count the terminators too.
   * If the memory is too little, it returns `undefined` before the first run.
   */
  writeRuns(
    sink: RunSink,
    { spacing }: { spacing?: number } = {},
    report?: Report,
  ): ColumnTables | undefined {
    const { parse, workspace } = this.parser;
    try {
      return writeColumn(parse, sink, spacing, report ? workspace.with({ report }) : workspace);
    } catch (error) {
      if (error instanceof OverBudget) return undefined;
      throw error;
    }
  }

  /** To be called once, last. */
  close(): void {
    this.parser.release();
    this.workspace.closeHeap();
  }

  private async fitsAfter(step: () => Promise<void>): Promise<boolean> {
    try {
      await step();
      this.parser.check();
      return true;
    } catch (error) {
      if (error instanceof OverBudget) return false;
      throw error;
    }
  }

  private addLetters(bytes: Uint8Array, ends: Uint32Array): void {
    for (let part = 0; part <= ends.length; part++) {
      this.parser.write(bytes.subarray(startOf(ends, part), ends[part]));
      if (part === ends.length) break;
      if (this.terminated) this.parser.write(TERMINATOR);
      this.parser.end();
    }
  }

  /** Takes in the oldest batches, until `most` are left. */
  private async merge(most: number): Promise<void> {
    while (this.pending.length > most) this.addParsed(await (this.pending.shift() as Promise<ParsedBatch>));
  }

  /** Only the letters before a part's first trigger and after its last are parsed here. */
  private addParsed(batch: ParsedBatch): void {
    const { parser } = this;
    const { bytes, ends, tokens, cuts } = batch;
    if (batch.phraseLength !== parser.parse.phraseLength) {
      this.addLetters(bytes, ends);
      return;
    }
    const { parse } = parser;
    mergePhrases(batch, parse.levels[0]);
    for (let part = 0; part <= ends.length; part++) {
      const [first, last] = [cuts[3 * part], cuts[3 * part + 1]];
      let start = startOf(ends, part);
      if (last > first) {
        parse.write(bytes.subarray(start, first + WINDOW_BYTES));
        parse.addTokens(
          tokens.subarray(cuts[3 * part - 1] ?? 0, cuts[3 * part + 2]),
          last - first - WINDOW_BYTES,
        );
        start = last;
      }
      parse.write(bytes.subarray(start, ends[part]));
      if (part === ends.length) break;
      if (this.terminated) parse.write(TERMINATOR);
      parse.end();
    }
    parser.adapt();
    release(bytes);
  }
}
