// How the inverse in sweeps divides its memory. docs/memory.md has the method.

/** The sizes that the inverse in sweeps works with. None of them changes its result. */
export interface SweepPlan {
  /** All the memory that it takes: one heap. */
  memoryBytes: number;
  /** The column is loaded 2^this rows at a time, from 2^5 to 2^16. */
  chunkBits: number;
  /** How many chunks of the source are read at once, and about how many bytes of the packed column. */
  readChunks: number;
  spanBytes: number;
  /** How many rows of each chunk start a segment, in the first round. */
  cutsPerChunk: number;
  /** A column that packs into `mostBytes` stays in memory. Sweeps then read no file, and need fewer cuts. */
  resident: { mostBytes: number; cutsPerChunk: number };
  /** How many chunks a later round cuts, at every row. */
  chunksPerRound: number;
  /** The size of a page of the stacks that walkers wait in, a power of two. One word of it is a link. */
  pageWords: number;
  /** The marks of this many chunks are in memory at once. */
  markedChunks: number;
  /** The log of the rows that are yet to be marked. It holds a page's at least. */
  logBytes: number;
  /** How many bytes of the text are put together at once. */
  windowBytes: number;
  /** How many bytes of a file are read or written at once, a multiple of 16. */
  bufferBytes: number;
  /** The sizes of its three scratch files. */
  files: { tape: number; growth: number; marks: number };
}

/** A segment's record. */
const RECORD_BYTES = 32;

const MIB = 2 ** 20;
const CHUNK_BITS = 16;
const BUFFER_BYTES = MIB;
const READ_CHUNKS = 64;
const SPAN_BYTES = MIB / 4;
/** The pieces that wait to be written, two more buffers, two spans, and small tables. */
const FIXED_BYTES = 5 * MIB;
/** Where a chunk starts, in each of two columns, its stack's top, and its end in the log. */
const BYTES_PER_CHUNK = 16;
/** Enough for any column to stay in memory. */
const MOST_BYTES_PER_ROW = 1.7;
/** A write to OPFS costs as much as 100 KB more, so marks are written no fewer at a time. */
const LEAST_MARKED_CHUNKS = 32;

/** Shorter segments would save few sweeps, and their records would not fit on the tape. */
const LEAST_SEGMENT_LENGTH = 48;
/** Where sweeps read no file, longer segments save memory and cache misses. */
const RESIDENT_SEGMENT_LENGTH = 128;
/** Below this a later round is too large a part of the column for the tape. One piece fits any limit there. */
const LEAST_SIZE = 8 * MIB;
/** core/sweeps/tape.ts tells why this is enough. */
const TAPE_BYTES_PER_ROW = 1.7;

/** The most that a packed chunk takes beyond a byte a row: its entries, its counts, and padding. */
export function growthOfChunk(chunkRows: number): number {
  return 256 * 8 + Math.max(256 * 2, chunkRows / 8) + 192;
}

/** The plan for `size` bytes within `memoryBytes`, which must be under 2 GiB, if there is one. */
export function planSweeps(size: number, memoryBytes: number): SweepPlan | undefined {
  const chunkRows = 2 ** CHUNK_BITS;
  const chunks = Math.ceil(size / chunkRows);
  const fixedBytes = FIXED_BYTES + chunks * BYTES_PER_CHUNK;
  const free = Math.floor(Math.min(memoryBytes - fixedBytes, MOST_BYTES_PER_ROW * size));

  const allMarksBytes = (chunks * chunkRows) / 8;
  const keepsAllMarks = allMarksBytes <= free / 3;
  const markedChunks = keepsAllMarks ? chunks : LEAST_MARKED_CHUNKS;
  const logBytes = keepsAllMarks ? BUFFER_BYTES : Math.floor(free / 8);
  // The misses of a page's walkers overlap, so pages are as large as a page for each chunk allows.
  const pageWords = Math.min(256, 2 ** Math.floor(Math.log2(Math.max(16, free / chunks / 100))));
  const walkerBytes = RECORD_BYTES + (4 * pageWords) / (pageWords - 1);
  const walkingBytes = free - (markedChunks * chunkRows) / 8 - logBytes - chunks * 4 * pageWords;

  // Records stay to the end. All else gives way to the window, which gets a quarter or more.
  const segments = Math.min(
    size / LEAST_SEGMENT_LENGTH,
    (0.75 * free) / RECORD_BYTES,
    walkingBytes / walkerBytes,
  );
  const cutsPerChunk = Math.floor(segments / chunks);
  if (size < LEAST_SIZE || cutsPerChunk < 1) return undefined;
  const residentCuts = Math.min(cutsPerChunk, chunkRows / RESIDENT_SEGMENT_LENGTH);
  return {
    memoryBytes: fixedBytes + free,
    chunkBits: CHUNK_BITS,
    readChunks: Math.min(READ_CHUNKS, Math.ceil(free / 2 / chunkRows)),
    spanBytes: SPAN_BYTES,
    cutsPerChunk,
    resident: { mostBytes: walkingBytes - residentCuts * chunks * walkerBytes, cutsPerChunk: residentCuts },
    chunksPerRound: Math.ceil((cutsPerChunk * chunks) / 4 / chunkRows),
    pageWords,
    markedChunks,
    logBytes,
    // The window comes with a bit for each segment.
    windowBytes: Math.floor(free - cutsPerChunk * chunks * (RECORD_BYTES + 1 / 8)),
    bufferBytes: BUFFER_BYTES,
    files: {
      tape: Math.ceil(TAPE_BYTES_PER_ROW * size),
      // The last chunk is padded.
      growth: chunks * growthOfChunk(chunkRows) + chunkRows,
      marks: allMarksBytes,
    },
  };
}
