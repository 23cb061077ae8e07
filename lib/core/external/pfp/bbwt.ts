/** The BBWT of a repetitive text that is not in memory: the eBWT of its Lyndon factors. column.ts has the method. */
import type { ByteFile } from "../../../contract/io.ts";
import { sourceOf } from "../../../memory/files.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import { OverBudget } from "../../runtime/budget.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { inHeap } from "../stages.ts";
import { scanFactors } from "../text/factors.ts";
import { Reader } from "../text/reader.ts";
import { writeColumn } from "./column.ts";
import { Parser } from "./parse/parser.ts";
import { RunExpander } from "./run-expander.ts";

/** The parse is checked after so many bytes. */
const READ_BYTES = 1 << 18;
/** With a larger dictionary than this, blocks are faster. */
const FREE_BYTES = 1 << 20;
const DISTINCT_SHARE = 1 / 4;
/** Each distinct factor takes a read of its own, so there may be this many, and one more for so many bytes. */
const FREE_FACTORS = 1000;
const BYTES_PER_FACTOR = 1 << 12;

/**
 * Replaces the text in `file` with its BBWT, if its parse can be sorted within the plan. If not, it returns false,
 * and the text is as it was. Up to `parsed`, the progress is that of finding out.
 */
export async function bbwtByParsing(
  file: ByteFile,
  plan: BlockPlan,
  parsed: number,
  outer: Workspace,
): Promise<boolean> {
  const { parsing } = plan;
  if (!parsing) return false;
  return inHeap(outer, 0, async (workspace) => {
    const buffer = workspace.allocate(Uint8Array, Math.min(plan.spanSize, READ_BYTES));
    const reader = new Reader(sourceOf(file), { ...plan, spanSize: buffer.length }, workspace);
    const parser = new Parser(
      { ...parsing, memoryBytes: Math.min(parsing.memoryBytes, plan.memoryBytes) },
      workspace,
    );
    const addFactor = (start: number, length: number, copies: number): void => {
      if (parser.parse.ends.length > FREE_FACTORS + file.size / BYTES_PER_FACTOR) throw new OverBudget();
      for (let at = start; at < start + length; at += buffer.length) {
        const chunk = buffer.subarray(0, start + length - at);
        file.read(chunk, at);
        parser.write(chunk);
        parser.check();
        if (parser.dictionaryBytes > FREE_BYTES + DISTINCT_SHARE * file.size) throw new OverBudget();
        workspace.stage(0, parsed).report("parsing", at, file.size);
      }
      parser.end(copies);
    };
    try {
      await scanFactors(reader, addFactor, workspace.stage(0, 0));
      const output = new RunExpander(file, buffer);
      writeColumn(parser.parse, output.add, undefined, parser.workspace.stage(parsed, 1));
      output.flush();
      return true;
    } catch (error) {
      if (error instanceof OverBudget) return false;
      throw error;
    } finally {
      parser.release();
    }
  });
}
