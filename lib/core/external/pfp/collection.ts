import type { Report } from "../../../contract/report.ts";
import { type ParsePlan, planParsing } from "../../../plans/parsing.ts";
import { startOf } from "../../arrays/symbols.ts";
import { OverBudget } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type ColumnTables, writeColumn } from "./column.ts";
import type { RunSink } from "./induce/runs.ts";
import { Parser } from "./parse/parser.ts";

const TERMINATOR = Uint8Array.of(0);

/** Any size of the plan may be given too. None changes the result. */
export interface CollectionOptions extends Partial<ParsePlan> {
  memoryBytes: number;
  /** Whether a zero byte goes after each record. */
  terminated: boolean;
}

/** Takes records as a stream, holds them as a parse, and gives their eBWT as runs. */
export class CollectionParser extends Parser {
  private readonly terminated: boolean;
  private readonly heap: Workspace;

  /** Opens a heap, which `close` frees. */
  constructor({ terminated, ...sizes }: CollectionOptions, outer: Workspace) {
    const heap = outer.openHeap(Number.isFinite(outer.tuning.wasmFrom) ? sizes.memoryBytes : 0);
    super({ ...planParsing(sizes.memoryBytes), ...sizes }, heap);
    this.terminated = terminated;
    this.heap = heap;
  }

  /** How many closed records were added. */
  get records(): number {
    return this.parse.ends.length;
  }

  /** How many letters were, without the terminators. */
  get letters(): number {
    return this.parse.letters - (this.terminated ? this.records : 0);
  }

  /** Adds letters, among which records end at `ends`. What comes after the last end stays open. Returns what `fitsAfter` does. */
  add(bytes: Uint8Array, ends: Uint32Array): boolean {
    return this.fitsAfter(() => {
      for (let record = 0; record < ends.length; record++) {
        this.write(bytes.subarray(startOf(ends, record), ends[record]));
        if (this.terminated) this.write(TERMINATOR);
        this.end();
      }
      this.write(bytes.subarray(startOf(ends, ends.length)));
    });
  }

  /** Runs a step that adds records. Returns false once they are too varied for the memory, and it can then only be closed. */
  fitsAfter(step: () => void): boolean {
    try {
      step();
      this.check();
      return true;
    } catch (error) {
      if (error instanceof OverBudget) return false;
      throw error;
    }
  }

  /**
   * Once, with no record open: see `writeColumn`. Positions count the terminators too.
   * If the memory is too little, it returns `undefined` before the first run.
   */
  writeRuns(
    sink: RunSink,
    { spacing }: { spacing?: number } = {},
    report?: Report,
  ): ColumnTables | undefined {
    const { parse, workspace } = this;
    try {
      return writeColumn(parse, sink, spacing, report ? workspace.with({ report }) : workspace);
    } catch (error) {
      if (error instanceof OverBudget) return undefined;
      throw error;
    }
  }

  /** To be called once, last. */
  close(): void {
    this.release();
    this.heap.closeHeap();
  }
}
