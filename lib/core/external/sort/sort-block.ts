/**
 * Sorts one block with the sorter for whole cycles.
 *
 * A block of whole factors is such cycles already. A part X of a long factor is not: its rotations go on
 * at the *target*, the position after it in the factor. So the target's first byte is split into three
 * symbols: for the positions below the target, the target itself (#), and those above. That keeps all
 * order, and ends every comparison at # or sooner. With a least symbol $, the Lyndon word $X# is sorted.
 *
 * That makes 259 symbols. The four rarest neighbours among them get codes of two bytes: an *escape*
 * that occurs nowhere else, and a *digit*. Rows that start at a digit end in the escape, and are dropped.
 */
import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import { joinRanges, sourceOf } from "../../../memory/files.ts";
import { addCounts, countBytes, sum } from "../../arrays/counting.ts";
import { inChunks, inChunksBackwards } from "../../runtime/chunks.ts";
import { together } from "../../runtime/resumable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { SortHelper } from "../../sais/ranges/tasks.ts";
import { resumableColumn } from "../../sais/sorter.ts";
import { Comparison } from "../merge/compare.ts";
import { type Factor, lengthOf, type Stretch } from "../merge/schedule.ts";
import type { Reader } from "../text/reader.ts";
import { ESCAPED, putCode, type Renaming } from "./rename.kernel.ts";

const SYMBOL_COUNT = 259;

/** The share of a block's time at which it is read and renamed, and at which it is sorted. */
const RENAMED = 0.06;
const SORTED = 0.96;

/** The symbols of the word $X#, and the row that # will have. */
interface Renamed {
  codes: Uint8Array;
  renaming: Renaming;
  targetRow: number;
  /** How often each byte occurs in X. */
  counts: Uint32Array;
}

export interface SortedBlock {
  /** The row of its first position, if that lies inside a factor. */
  firstRow: number;
  /** How often each byte occurs in its column. */
  counts: Uint32Array;
}

/** Replaces a block's text in `result` by its column. */
export async function sortBlock(
  block: Stretch,
  reader: Reader,
  result: ByteFile,
  helpers: SortHelper[],
  workspace: Workspace,
): Promise<SortedBlock> {
  const { start, end } = block;
  const sorting = workspace.stage(RENAMED, SORTED, "sorting");
  const sort = async (symbols: Uint8Array): Promise<Uint8Array> =>
    (await together(resumableColumn({ symbols }, sorting, { consume: true, helpers }))).last;
  const factor = start.factor ?? end.factor;
  if (!factor) {
    const text = workspace.allocate(Uint8Array, lengthOf(block));
    result.read(text, start.at);
    const counts = countBytes(text, workspace);
    const column = await sort(text);
    result.write(column, start.at);
    workspace.release(column);
    return { firstRow: 0, counts };
  }
  const { codes, renaming, targetRow, counts } = await rename(
    block,
    factor,
    reader,
    sourceOf(result),
    workspace.stage(0, RENAMED),
  );
  const before = await reader.pages.byteAt((start.factor ? start.at : factor.end) - 1);
  const { column, firstRow } = decode(await sort(codes), renaming, before, workspace.stage(SORTED, 1));
  // Rows end in the byte before their position.
  counts[before]++;
  counts[await reader.pages.byteAt(end.at - 1)]--;
  // The rows of $, which is the first, and of # are not the block's.
  result.write(column.subarray(1, targetRow), start.at);
  result.write(column.subarray(targetRow + 1, lengthOf(block) + 2), start.at + targetRow - 1);
  workspace.release(column);
  return { firstRow: firstRow - (firstRow > targetRow ? 2 : 1), counts };
}

async function rename(
  block: Stretch,
  factor: Factor,
  reader: Reader,
  copy: ByteSource,
  workspace: Workspace,
): Promise<Renamed> {
  const { start, end } = block;
  // A comparison looks past the block's end.
  const text = joinRanges([
    { source: copy, from: 0, to: end.at },
    { source: reader.text, from: end.at, to: reader.text.size },
  ]);
  const target = await Comparison.with(reader, factor, end.factor ? end.at : factor.start, workspace);
  const split = target.firstSymbol;
  const counts = new Uint32Array(256);
  for await (const { from, to } of reader.backwards(start.at, end.at, text)) {
    addCounts(counts, countBytes(reader.buffer.subarray(0, to - from), workspace));
    workspace.stage(0, 0.25).report("sorting", end.at - from, lengthOf(block));
  }
  // All positions with the byte `split` count as below the target at first.
  const symbolCounts = new Uint32Array(SYMBOL_COUNT);
  symbolCounts.set(counts.subarray(0, split + 1), 1);
  symbolCounts.set(counts.subarray(split + 1), split + 4);
  const { renaming, escapes } = chooseEscape(symbolCounts, split);
  const codes = workspace.allocate(Uint8Array, lengthOf(block) + 2 + escapes);
  let targetRow = 1 + sum(counts.subarray(0, split + 1));
  let at = putCode(renaming, split + 2, codes, codes.length);
  for await (const span of reader.backwards(start.at, end.at, text)) {
    await target.mark(span);
    const length = span.to - span.from;
    inChunksBackwards(length, (from, to) => {
      at = workspace.kernels.encodeBlock(renaming, reader.buffer, target.above, from, to, codes, at);
    });
    targetRow -= target.countAbove(span);
    workspace.stage(0.25, 1).report("sorting", end.at - span.from, lengthOf(block));
  }
  target.release();
  return { codes, renaming, targetRow, counts };
}

/** Escapes the rarest neighbours, but never $ or the three symbols of `split`. They are under 1 in 62 of all. */
function chooseEscape(counts: Uint32Array, split: number): { renaming: Renaming; escapes: number } {
  let best = 0;
  let escapes = Number.POSITIVE_INFINITY;
  for (let first = 1; first + ESCAPED <= SYMBOL_COUNT; first++) {
    if (first + ESCAPED > split + 1 && first <= split + 3) continue;
    const count = sum(counts.subarray(first, first + ESCAPED));
    if (count < escapes) [best, escapes] = [first, count];
  }
  const firstDigit = 256 - (best < 256 - ESCAPED ? ESCAPED : 2 * ESCAPED);
  return { renaming: { split, escape: best, firstDigit }, escapes };
}

/** The column of $X#, as bytes. `before` stands for $. Frees `sorted`. */
function decode(
  sorted: Uint8Array,
  renaming: Renaming,
  before: number,
  workspace: Workspace,
): { column: Uint8Array; firstRow: number } {
  const counts = countBytes(sorted, workspace);
  const digitRows = workspace.allocate(Uint32Array, ESCAPED);
  for (let digit = 0; digit < ESCAPED; digit++)
    digitRows[digit] = sum(counts.subarray(0, renaming.firstDigit + digit));
  const bytes = workspace.allocate(Uint8Array, SYMBOL_COUNT);
  bytes[0] = before;
  for (let symbol = 1; symbol < SYMBOL_COUNT; symbol++) {
    bytes[symbol] = Math.max(Math.min(symbol - 1, renaming.split), symbol - 3);
  }
  const column = workspace.allocate(Uint8Array, sorted.length);
  const decoding = { renaming, sorted, digitRows, bytes, column, length: 0, firstRow: 0 };
  inChunks(sorted.length, (from, to) => workspace.kernels.decodeBlock(decoding, from, to), workspace.report);
  workspace.release(sorted, digitRows, bytes);
  return decoding;
}
