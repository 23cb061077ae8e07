/**
 * Steps 5 and 6 of the paper for a large alphabet, inside the suffix array.
 *
 * Each pass takes a block of rows in three loops without a data-dependent branch, so that their
 * cache misses overlap: pick the rows that induce, read their predecessors, write those to their
 * buckets. A write that lands in the block cuts the block short there.
 *
 * An entry is a position, with the sign bit set while the position before it is an S that the S pass
 * has yet to induce. In the L pass 0 is an empty row.
 */
import { allocate, release } from "../../contract/memory.ts";
import { portion, type Report } from "../../contract/report.ts";
import { forEachCycle } from "../lyndon/cycles.ts";
import { sizesToStarts, tally } from "../symbols.ts";
import { forEachSingle, type Level } from "./lms.ts";

const BEFORE_IS_S = 1 << 31;
/** Every name is below this, which leaves a bit for a mark. */
export const NAME_LIMIT = 2 ** 30;
const BLOCK = 1024;
const REPORT_EVERY = 1 << 18;
const blockRows = /* @__PURE__ */ new Int32Array(BLOCK);
const blockNames = /* @__PURE__ */ new Int32Array(BLOCK);
const blockEntries = /* @__PURE__ */ new Int32Array(BLOCK);

/** Completes `order`, which starts with the sorted seeds. Spoils `seedCounts`. */
export function induceNames(
  level: Level<Uint32Array>,
  order: Uint32Array,
  seedCounts: Uint32Array,
  report: Report,
): void {
  const names = level.symbols;
  const n = names.length;
  const entries = new Int32Array(order.buffer, order.byteOffset, n);
  const bounds = allocate(Uint32Array, seedCounts.length + 1);
  tally(names, bounds);
  sizesToStarts(bounds);
  placeSeeds(entries, level.phraseCount, bounds, seedCounts);

  const heads = seedCounts;
  heads.set(bounds.subarray(0, -1));
  runPass(
    n,
    (done, span) => induceL(names, entries, heads, done, done + span) - done,
    portion(report, 0, 0.5),
  );
  forEachSingle(level, (position) => {
    entries[heads[names[position]]++] = position;
  });

  // With each cycle's last name raised above all others, the S pass stops at the next cycle's start.
  const flipEnds = (): void =>
    forEachCycle(level.starts, n, (_, end) => {
      names[end - 1] ^= NAME_LIMIT;
    });
  flipEnds();
  const tails = bounds.subarray(1);
  runPass(
    n,
    (done, span) => n - done - induceS(names, entries, tails, n - done - span, n - done),
    portion(report, 0.5, 1),
  );
  flipEnds();
  release(bounds);
}

/** Moves each symbol's seeds to the end of its bucket, and empties all other rows. */
function placeSeeds(entries: Int32Array, count: number, bounds: Uint32Array, seedCounts: Uint32Array): void {
  entries.fill(0, count);
  for (let name = seedCounts.length - 1, source = count; source > 0; name--) {
    for (let left = seedCounts[name], target = bounds[name + 1]; left > 0; left--) {
      const seed = entries[--source];
      entries[source] = 0;
      entries[--target] = seed;
    }
  }
}

/** Calls `block` until it has done `n` rows. A block is at most twice what the last one did, so waste is linear. */
function runPass(n: number, block: (done: number, span: number) => number, report: Report): void {
  for (let done = 0, span = BLOCK, reportAt = REPORT_EVERY; done < n; ) {
    const advance = block(done, Math.min(span, n - done));
    span = Math.min(BLOCK, 2 * advance);
    done += advance;
    if (done >= reportAt) {
      report(done / n, "sorting");
      reportAt = done + REPORT_EVERY;
    }
  }
}

/** Induces L positions from the rows `from..to`, upwards. Returns the row that it got to. */
function induceL(
  names: Uint32Array,
  entries: Int32Array,
  heads: Uint32Array,
  from: number,
  to: number,
): number {
  let count = 0;
  for (let row = from; row < to; row++) {
    blockRows[count] = row;
    count += (0 - entries[row]) >>> 31;
  }
  for (let i = 0; i < count; i++) {
    const position = entries[blockRows[i]] - 1;
    const name = names[position] | 0;
    blockNames[i] = name;
    blockEntries[i] = position | ((names[position - 1] - name) & BEFORE_IS_S);
  }
  for (let i = 0; i < count && blockRows[i] < to; i++) {
    const target = heads[blockNames[i]]++ | 0;
    entries[target] = blockEntries[i];
    if (target < to) to = target;
  }
  return to;
}

/** Induces S positions from the rows `from..to`, downwards. Returns the lowest row that it did. */
function induceS(
  names: Uint32Array,
  entries: Int32Array,
  tails: Uint32Array,
  from: number,
  to: number,
): number {
  let count = 0;
  for (let row = to - 1; row >= from; row--) {
    blockRows[count] = row;
    count += entries[row] >>> 31;
  }
  for (let i = 0; i < count; i++) {
    const position = (entries[blockRows[i]] & ~BEFORE_IS_S) - 1;
    const name = names[position] | 0;
    blockNames[i] = name;
    blockEntries[i] = position === 0 ? 0 : position | ((names[position - 1] - name - 1) & BEFORE_IS_S);
  }
  for (let i = 0; i < count && blockRows[i] >= from; i++) {
    const target = --tails[blockNames[i]] | 0;
    entries[blockRows[i]] &= ~BEFORE_IS_S;
    entries[target] = blockEntries[i];
    if (target >= from) from = target + 1;
  }
  return from;
}
