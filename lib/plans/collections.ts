// The ways to make the eBWT of a collection.

import { MAX_HEAP_BYTES } from "./blocks.ts";
import { BUFFERS_BYTES, LEAST_RECORD_BYTES, peakBytesPerSymbol as peak } from "./bounds.ts";
import { type Demand, type Extent, totalOf, type Way, type Ways } from "./planner.ts";
import { blocksInHeap, type InBlocks, MOST_IN_ONE_PIECE, sortWays, type Whole } from "./transforms.ts";

export type CollectionMethod = { name: "append"; old: number } | Whole | InBlocks;

/** Bytes of an eBWT file for each record, beside its letters and its name. */
const EBWT_FILE_BYTES_PER_RECORD = 12;
/** The most that a rank table takes for each row. */
const TABLE_BYTES_PER_ROW = 3;
/** A record's end, row, length and name's end. */
const BYTES_PER_RECORD = 16;
/** Its row and length once more, and the arrays that find and move its row. */
const APPEND_BYTES_PER_RECORD = 28;
/** With more new letters than this for each old one, ranking them takes longer than sorting all again. */
const MOST_ADDED = 4;

export function ebwtWays(demand: Demand): Ways<CollectionMethod> {
  const all = totalOf([demand, ...demand.stored]);
  // Names are part of a result in memory, and so cost nothing.
  const nameBytes = demand.destination === "store" ? demand.nameBytes : 0;
  const heapBytes = sortBytes(all);
  const isWholeSlow = all.letters > MOST_IN_ONE_PIECE.bbwt;
  const whole = sortWays(all.letters, demand.limits, {
    memoryBytes: BUFFERS_BYTES + demand.gathered + nameBytes + heapBytes,
    heapBytes,
  });
  const append = appendWay(demand, nameBytes);
  return {
    whole: append && isWholeSlow ? [append] : append ? [append, ...whole] : whole,
    isWholeSlow: isWholeSlow && !append,
    external: {
      size: all.letters,
      besideBytes: bytesBesideBlocks(demand),
      fileBytes: demand.letters + nameBytes,
      inHeap: (heapBytes) => blocksInHeap(all.letters, heapBytes),
    },
    resultBytes: all.letters + all.records * EBWT_FILE_BYTES_PER_RECORD + demand.nameBytes,
  };
}

/** The heap in which `added` is sorted, and then ranked in a table of `old`. The table reuses the sort's pages. */
export function appendHeapBytes(old: Extent, added: Extent): number {
  // Ranking holds the new letters, a bitmap of them, and at worst a copy of one record's root.
  const ranking = TABLE_BYTES_PER_ROW * old.letters + 2.2 * added.letters;
  return Math.max(sortBytes(added), ranking) + APPEND_BYTES_PER_RECORD * (old.records + added.records);
}

/** What a job holds in memory while it works in blocks, with its letters and names in scratch files. */
export function bytesBesideBlocks(demand: Demand): number {
  return heldBytes(demand) + invertingBytes(demand.stored);
}

/** While a collection is read, its letters and names go to scratch files once they take more than this. */
export function roomForLetters(demand: Demand): number {
  return Math.max(demand.limits.memoryBytes - heldBytes(demand), BUFFERS_BYTES) / 4;
}

function sortBytes({ letters, records }: Extent): number {
  return peak.ebwt * Math.max(letters, LEAST_RECORD_BYTES * records);
}

/** Adds all else to the largest eBWT file. */
function appendWay(demand: Demand, nameBytes: number): Way<CollectionMethod> | undefined {
  const { stored } = demand;
  const old = stored.reduce((best, { letters }, i) => (letters > stored[best].letters ? i : best), 0);
  const others = stored.filter((_, i) => i !== old);
  const added = totalOf([demand, ...others]);
  if (stored.length === 0 || added.letters > MOST_ADDED * stored[old].letters) return undefined;
  const heapBytes = added.records === 0 ? 0 : appendHeapBytes(stored[old], added);
  if (heapBytes > MAX_HEAP_BYTES) return undefined;
  const beside = heldBytes(demand) + nameBytes + invertingBytes(others) + demand.letters + 2 * added.letters;
  return { method: { name: "append", old }, memoryBytes: beside + heapBytes, heapBytes };
}

function heldBytes(demand: Demand): number {
  const stored = totalOf(demand.stored);
  return (
    BUFFERS_BYTES + demand.gathered + stored.letters + BYTES_PER_RECORD * (demand.records + stored.records)
  );
}

/** Files are inverted one at a time, and their letters take the place of their columns. */
function invertingBytes(files: Extent[]): number {
  const largest = files.reduce(
    (most, { letters, records }) => Math.max(most, letters, LEAST_RECORD_BYTES * records),
    0,
  );
  return Math.ceil(peak.inverseEbwt * largest);
}
