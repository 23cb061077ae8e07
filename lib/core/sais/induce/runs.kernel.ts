/**
 * The passes of runs.ts. A *node* stands for neighbouring rows that have the same position in the dictionary.
 * Each run of `lmsRuns` becomes one, and walks back through its LMS substring from queue to queue. Nodes are
 * numbered from 1, so that 0 ends a list.
 *
 * The L pass writes its runs upwards from the start of `last`. The S pass writes downwards from the end, and
 * moves each bucket's L runs there as it passes, so the column ends up in order.
 */
import { type Bytes, type int, least, type Words } from "../../runtime/portable.ts";

/** A column of symbols, as its runs. */
export interface Runs {
  symbols: Words;
  lengths: Words;
  count: int;
}

export interface RunInduction {
  source: Words;
  closings: Words;
  /**
   * The last column of the next level: for each sorted LMS position, the substring before it. The S pass uses
   * up its lengths.
   */
  lmsRuns: Runs;
  lmsRunsRead: int;
  /** Has room for `count` runs. Those below `low` and from `high` on are written. */
  last: Runs;
  low: int;
  high: int;
  // By node.
  positions: Words;
  sizes: Words;
  links: Words;
  // By symbol: its factors of length 1, both ends of its queue, its stack of turns, and its first L run.
  lengthOneCounts: Words;
  firsts: Words;
  lasts: Words;
  turns: Words;
  lowStarts: Words;
}

/** The L pass over the buckets `from..to`. Gives up once `low` reaches `high`. */
export function induceRunsL(induction: RunInduction, from: int, to: int): void {
  for (let symbol = from; symbol < to && induction.low < induction.high; symbol++)
    induceBucketL(induction, symbol);
}

/** The S pass over the buckets `from..to`, downwards. Gives up once `high` reaches `low`. */
export function induceRunsS(induction: RunInduction, from: int, to: int): void {
  for (let symbol = to - 1; symbol >= from && induction.low < induction.high; symbol--) {
    induceBucketS(induction, symbol);
  }
}

function induceBucketL(induction: RunInduction, symbol: int): void {
  const source = induction.source;
  const positions = induction.positions;
  const lmsRuns = induction.lmsRuns;
  induction.lowStarts[symbol] = induction.low;
  while (induction.firsts[symbol] !== 0) {
    const node = dequeue(induction, symbol);
    positions[node]--;
    const before = source[positions[node]];
    writeLow(induction, symbol, before, induction.sizes[node]);
    if (before >= symbol) enqueue(induction, before, node);
    else {
      induction.links[node] = induction.turns[symbol];
      induction.turns[symbol] = node;
    }
  }
  if (induction.lengthOneCounts[symbol] > 0)
    writeLow(induction, symbol, symbol, induction.lengthOneCounts[symbol]);
  for (; induction.lmsRunsRead < lmsRuns.count; induction.lmsRunsRead++) {
    const closing = induction.closings[lmsRuns.symbols[induction.lmsRunsRead]];
    if (source[closing] !== symbol) break;
    const node = induction.lmsRunsRead + 1;
    positions[node] = closing - 1;
    induction.sizes[node] = lmsRuns.lengths[induction.lmsRunsRead];
    enqueue(induction, source[closing - 1], node);
  }
}

function induceBucketS(induction: RunInduction, symbol: int): void {
  const source = induction.source;
  const positions = induction.positions;
  while (induction.firsts[symbol] !== 0) {
    const node = dequeue(induction, symbol);
    positions[node]--;
    const before = source[positions[node]];
    if (before > symbol) writeLmsRows(induction, induction.sizes[node]);
    else {
      writeHigh(induction, before, induction.sizes[node]);
      enqueue(induction, before, node);
    }
  }
  for (let node = induction.turns[symbol]; node !== 0; ) {
    const below = induction.links[node];
    enqueue(induction, source[positions[node]], node);
    node = below;
  }
  while (induction.low > induction.lowStarts[symbol] && induction.low < induction.high) {
    induction.low--;
    writeHigh(induction, induction.last.symbols[induction.low], induction.last.lengths[induction.low]);
  }
}

/** LMS rows come in the order of `lmsRuns`, whose names are the substrings that end just before them. */
function writeLmsRows(induction: RunInduction, rows: int): void {
  const lmsRuns = induction.lmsRuns;
  while (rows > 0) {
    const run = induction.lmsRunsRead - 1;
    const taken = least(rows, lmsRuns.lengths[run]);
    writeHigh(induction, induction.source[induction.closings[lmsRuns.symbols[run]] - 1], taken);
    lmsRuns.lengths[run] -= taken;
    if (lmsRuns.lengths[run] === 0) induction.lmsRunsRead--;
    rows -= taken;
  }
}

function dequeue(induction: RunInduction, queue: int): int {
  const node = induction.firsts[queue];
  induction.firsts[queue] = induction.links[node];
  return node;
}

/** A node that meets one with the same position joins it. */
function enqueue(induction: RunInduction, queue: int, node: int): void {
  const last = induction.lasts[queue];
  if (induction.firsts[queue] === 0) induction.firsts[queue] = node;
  else if (induction.positions[last] !== induction.positions[node]) induction.links[last] = node;
  else {
    induction.sizes[last] += induction.sizes[node];
    return;
  }
  induction.links[node] = 0;
  induction.lasts[queue] = node;
}

function writeLow(induction: RunInduction, bucket: int, symbol: int, length: int): void {
  const last = induction.last;
  const low = induction.low;
  if (low > induction.lowStarts[bucket] && last.symbols[low - 1] === symbol) last.lengths[low - 1] += length;
  else if (low < induction.high) {
    last.symbols[low] = symbol;
    last.lengths[low] = length;
    induction.low++;
  }
}

function writeHigh(induction: RunInduction, symbol: int, length: int): void {
  const last = induction.last;
  const high = induction.high;
  if (high < last.count && last.symbols[high] === symbol) last.lengths[high] += length;
  else if (induction.low < high) {
    last.symbols[high - 1] = symbol;
    last.lengths[high - 1] = length;
    induction.high--;
  }
}

/** Writes the runs `from..to` out in full, from `bytes[at]` on. Returns where they end. */
export function expandRuns(runs: Runs, from: int, to: int, bytes: Bytes, at: int): int {
  for (let run = from; run < to; run++) {
    const symbol = runs.symbols[run];
    const end = at + runs.lengths[run];
    if (end - at > 16) bytes.fill(symbol, at, end);
    else for (let i = at; i < end; i++) bytes[i] = symbol;
    at = end;
  }
  return at;
}
