// How the inverse in sweeps divides its memory. docs/internals/inverse.md has the method.

/** The sizes that the inverse in sweeps works with. None of them changes its result. */
export interface SweepPlan {
  /** All the memory that it takes: one heap. */
  memoryBytes: number;
  /** The column is loaded 2^this rows at a time, from 2^5 to 2^16. */
  chunkBits: number;
  /** How many chunks of the source are read at once, and about how many bytes of the packed column. */
  readChunks: number;
  loadBytes: number;
  /** How many rows of each chunk start a segment, in the first round. */
  cutsPerChunk: number;
  /** A column that packs into so many bytes stays in memory, and sweeps read no file. */
  residentBytes: number;
  /** How many chunks a later round cuts, at every row. */
  chunksPerRound: number;
  /** How many walkers a page of their stacks holds: a power of two, up to 128. */
  pageSlots: number;
  /** The marks of this many chunks are in memory at once. */
  markedChunks: number;
  /** The log of the rows that are yet to be marked. It has 512 bytes at least. */
  logBytes: number;
  /** How many bytes of the text are put together at once. */
  windowBytes: number;
  /** How many bytes of a file are read or written at once, a multiple of 16. */
  bufferBytes: number;
  /** The sizes of its three scratch files. */
  files: { tape: number; growth: number; marks: number };
}

/** A walker, and then its segment's record. */
const SLOT_BYTES = 32;

const MIB = 2 ** 20;
const CHUNK_BITS = 16;
const BUFFER_BYTES = MIB;
const READ_CHUNKS = 64;
const LOAD_BYTES = MIB / 4;
/** The fragments that wait to be written, two more buffers, two loads, and small tables. */
const FIXED_BYTES = 5 * MIB;
/** Where a chunk starts, in each of two columns, its stack's top, and its end in the log. */
const BYTES_PER_CHUNK = 16;
/** Enough for any column to stay in memory. */
const MOST_BYTES_PER_ROW = 2.2;
const MOST_WINDOW_BYTES = 1024 * MIB;
/** A write to OPFS costs as much as 100 KB more, so marks are written no fewer at a time. */
const LEAST_MARKED_CHUNKS = 32;

/** Shorter segments would save few sweeps, and their records would not fit on the tape. */
const LEAST_SEGMENT_LENGTH = 48;
/** Below this a later round is too large a part of the column for the tape. One piece fits any limit there. */
const LEAST_SIZE = 8 * MIB;
/** core/external/inverse/tape.ts tells why this is enough. */
const TAPE_BYTES_PER_ROW = 1.7;

/** The most that a packed chunk takes beyond a byte a row: its entries, its counts, and padding. */
export function growthOfChunk(chunkRows: number): number {
  return 256 * 8 + Math.max(256 * 2, chunkRows / 8) + 144;
}

/** The pages for `walkers`, with a page begun for each chunk, one for the records, and those of a batch of 128. */
export function pagesFor(walkers: number, chunks: number, pageSlots: number): number {
  return Math.ceil((walkers + 128) / pageSlots) + chunks + 2;
}

/** The plan for `size` bytes within `memoryBytes`, which must be under 2 GiB, if there is one. */
export function planSweeps(size: number, memoryBytes: number): SweepPlan | undefined {
  if (size < LEAST_SIZE) return undefined;
  const chunkRows = 2 ** CHUNK_BITS;
  const chunks = Math.ceil(size / chunkRows);
  const fixedBytes = FIXED_BYTES + chunks * BYTES_PER_CHUNK;
  const free = Math.floor(Math.min(memoryBytes - fixedBytes, MOST_BYTES_PER_ROW * size));

  // Slots stay to the end. The last quarter or more goes to the marks, and then to the window. Each window
  // costs a pass over the tape, so it takes a little more where that saves one.
  const windows = Math.round(size / (free / 4));
  const leastSpareBytes = Math.max(free / 4, size / windows + free / SLOT_BYTES / 8);
  const slotsPerChunk = (free - leastSpareBytes) / SLOT_BYTES / chunks;
  const pageSlots = 2 ** Math.floor(Math.log2(Math.min(64, Math.max(1, slotsPerChunk / 16))));
  const cutsPerChunk = Math.floor(Math.min(size / LEAST_SEGMENT_LENGTH / chunks, slotsPerChunk - pageSlots));
  if (cutsPerChunk < 1) return undefined;
  const pages = pagesFor(cutsPerChunk * chunks, chunks, pageSlots);
  const slots = pages * pageSlots;
  const spareBytes = free - slots * SLOT_BYTES;

  const allMarksBytes = (chunks * chunkRows) / 8;
  const markingBytes = spareBytes - 4 * pages;
  const markedChunks = allMarksBytes <= markingBytes / 2 ? chunks : LEAST_MARKED_CHUNKS;
  const leftBytes = markingBytes - (markedChunks * chunkRows) / 8;
  const logBytes = Math.min(leftBytes, allMarksBytes);
  return {
    memoryBytes: fixedBytes + free,
    chunkBits: CHUNK_BITS,
    readChunks: Math.min(READ_CHUNKS, Math.ceil(free / 2 / chunkRows)),
    loadBytes: LOAD_BYTES,
    cutsPerChunk,
    residentBytes: leftBytes - logBytes,
    chunksPerRound: Math.ceil((cutsPerChunk * chunks) / 4 / chunkRows),
    pageSlots,
    markedChunks,
    logBytes,
    // The window comes with a bit for each slot.
    windowBytes: Math.min(MOST_WINDOW_BYTES, Math.floor(spareBytes - slots / 8)),
    bufferBytes: BUFFER_BYTES,
    files: {
      tape: Math.ceil(TAPE_BYTES_PER_ROW * size),
      // The last chunk is padded.
      growth: chunks * growthOfChunk(chunkRows) + chunkRows,
      marks: allMarksBytes,
    },
  };
}
