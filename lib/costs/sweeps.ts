// How the inverse in sweeps divides its memory. docs/memory.md has the method.

/** The sizes that the inverse in sweeps works with. None of them changes its result. */
export interface SweepPlan {
  /** All the memory that it takes: one heap. */
  memoryBytes: number;
  /** The column is loaded 2^this rows at a time, from 2^5 to 2^16. */
  chunkBits: number;
  /** The most chunks that one read takes. */
  spanChunks: number;
  /** Whether the column and its counts are kept in memory, so that sweeps read no file. */
  isColumnInMemory: boolean;
  /** How many rows of each chunk start a segment, in the first round. */
  cutsPerChunk: number;
  /** How many chunks a later round cuts, at every row. */
  chunksPerRound: number;
  /** The size of a page of the stacks that walkers wait in, a power of two. One word of it is a link. */
  pageWords: number;
  /** The marks of this many chunks are in memory at once. */
  markedChunks: number;
  /** How many bytes of the text are put together at once. */
  windowBytes: number;
  /** How many bytes of a file are read or written at once, a multiple of 16. */
  bufferBytes: number;
  /** The sizes of its three scratch files. */
  files: { tape: number; counts: number; marks: number };
}

/** A segment's record. */
const RECORD_BYTES = 32;

const MIB = 2 ** 20;
const CHUNK_BITS = 16;
const BUFFER_BYTES = MIB;
/** The pieces that wait to be written, two more buffers, two spans, and small tables. */
const FIXED_BYTES = 6 * MIB;
/** A write to OPFS costs as much as 100 KB more, so marks are written no fewer at a time. */
const LEAST_MARKED_CHUNKS = 32;

/** Shorter segments would save few sweeps, and their records would not fit on the tape. */
const LEAST_SEGMENT_LENGTH = 48;
/** Below this a later round is too large a part of the column for the tape. One piece fits any limit there. */
const LEAST_SIZE = 8 * MIB;
/** core/sweeps/tape.ts tells why this is enough. */
const TAPE_BYTES_PER_ROW = 1.7;

/** The bytes of a chunk's counts, for any alphabet. */
export function countsBytesOf(chunkRows: number): number {
  return 256 * 8 + Math.max(256 * 2, chunkRows / 8);
}

/** The plan for `size` bytes within `memoryBytes`, which must be under 2 GiB, if there is one. */
export function planSweeps(size: number, memoryBytes: number): SweepPlan | undefined {
  const chunkRows = 2 ** CHUNK_BITS;
  const chunks = Math.ceil(size / chunkRows);
  const allMarksBytes = (chunks * chunkRows) / 8;
  const free = memoryBytes - FIXED_BYTES;
  const keepsAllMarks = allMarksBytes <= free / 4;
  const marksBytes = keepsAllMarks ? allMarksBytes : (LEAST_MARKED_CHUNKS * chunkRows) / 8;

  // Records stay to the end. The stacks and the marks give way to the window, which gets a quarter or more.
  // The misses of a page's walkers overlap, so pages are as large as a page for each chunk allows.
  const pageWords = Math.min(256, 2 ** Math.floor(Math.log2(Math.max(16, free / chunks / 100))));
  const stackBytes = (4 * pageWords) / (pageWords - 1);
  const segments = Math.min(
    size / LEAST_SEGMENT_LENGTH,
    (0.75 * free) / RECORD_BYTES,
    (free - marksBytes - chunks * 4 * (pageWords + 1)) / (RECORD_BYTES + stackBytes),
  );
  const cutsPerChunk = Math.floor(segments / chunks);
  if (size < LEAST_SIZE || cutsPerChunk < 1) return undefined;

  const recordsBytes = cutsPerChunk * chunks * RECORD_BYTES;
  const countsBytes = chunks * countsBytesOf(chunkRows);
  const isColumnInMemory = free - recordsBytes - size - countsBytes >= size / 4;
  const heldBytes = recordsBytes + (isColumnInMemory ? size + countsBytes : 0);
  // The window comes with a bit for each segment.
  const bitsBytes = Math.ceil((cutsPerChunk * chunks) / 8);
  const windowBytes = Math.floor(Math.min(size / 2, free - heldBytes - bitsBytes));
  return {
    memoryBytes: FIXED_BYTES + heldBytes + bitsBytes + windowBytes,
    chunkBits: CHUNK_BITS,
    spanChunks: 8,
    isColumnInMemory,
    cutsPerChunk,
    chunksPerRound: Math.ceil((cutsPerChunk * chunks) / 4 / chunkRows),
    pageWords,
    markedChunks: keepsAllMarks ? chunks : LEAST_MARKED_CHUNKS,
    windowBytes,
    bufferBytes: BUFFER_BYTES,
    files: {
      tape: Math.ceil(TAPE_BYTES_PER_ROW * size),
      counts: countsBytes,
      marks: allMarksBytes,
    },
  };
}
