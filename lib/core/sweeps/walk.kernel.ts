/** The walkers of one round. Each follows LF from a cut to the next cut, and so decodes one segment. */
import { bitAt } from "../arrays/bits.kernel.ts";
import { type Bytes, type Ints, imul, type int, scratch, type Words } from "../runtime/portable.ts";
import type { Span } from "./chunks.kernel.ts";
import { mapRows } from "./lf.kernel.ts";
import { logRows, type MarkLog } from "./marks.kernel.ts";

/** The words of a segment's record. `STATE` is its walker's offset, and 16 bits higher how many symbols it holds. */
export const RECORD_WORDS = 8;
const STATE = 0;
/** Takes the place of `STATE` when the walker is done: the segment at whose cut it stopped. */
export const NEXT = 0;
export const LENGTH = 1;
/** The segment's least row, and how many steps led there. */
export const LEAST_CHUNK = 2;
export const LEAST_OFFSET = 3;
export const LEAST_STEP = 4;
/** The last three words hold symbols, from the last byte backwards. They are zero when the walker is done. */
const SYMBOLS = 5;

/** A piece is a word, 16 × segment + count, and then `PIECE_SYMBOLS` bytes, whose last `count` are text. */
export const PIECE_WORDS = 4;
export const PIECE_SYMBOLS = 12;

/** Odd factors that shuffle offsets, and their inverses modulo 2^16. */
const FIRST_FACTOR = 0x9e35;
const FIRST_INVERSE = 0x441d;
const SECOND_FACTOR = 0x6b4d;
const SECOND_INVERSE = 0xc585;

/** The most words of a page. Its walkers move together. */
export const MAX_PAGE_WORDS = 256;
/** Runtimes optimize a kernel only from its next call on. */
const MOST_STEPS = 1 << 16;

/** For each walker of a page: its segment and its offset, and what `mapRows` makes of that. */
const pageSegments = scratch(MAX_PAGE_WORDS);
const pageOffsets = scratch(MAX_PAGE_WORDS);
const pageSymbols = scratch(MAX_PAGE_WORDS);
const pageTargets = scratch(MAX_PAGE_WORDS);
const pageSums = scratch(MAX_PAGE_WORDS);

export interface Walk {
  /** Each of the chunks `firstChunk..endChunk` has `cutsPerChunk` cuts, at rows that `seed` picks. */
  firstChunk: int;
  endChunk: int;
  cutsPerChunk: int;
  seed: int;
  /** A record for each cut, as words and as bytes. */
  records: Words;
  recordBytes: Bytes;
  /** For each chunk, where in `pages` the stack of the walkers that wait there ends; 0 if it is empty. */
  tops: Words;
  /** A page has the stack's top before it was added, or the next free page, and then segments. */
  pages: Words;
  /** A power of two. */
  pageWords: int;
  freePage: int;
  /** How many walkers are under way. */
  waiting: int;
  /** The chunk that the sweep has reached. */
  chunk: int;
  /** Each has room for one page's more past its limit. */
  log: MarkLog;
  logLimit: int;
  pieces: Words;
  pieceCount: int;
  pieceLimit: int;
}

/** Picks one of many shuffles of a chunk's offsets. */
function keyOf(walk: Walk, chunk: int): int {
  const key = imul(chunk + walk.seed, 0x2c1b3c6d);
  return imul(key ^ (key >>> 15), 0x297a2d39);
}

/** The segment that starts at a row, or -1. The cuts are the offsets that the shuffle takes to the first places. */
function segmentAt(walk: Walk, chunk: int, offset: int, chunkBits: int): int {
  if (chunk < walk.firstChunk || chunk >= walk.endChunk) return -1;
  const mask = (1 << chunkBits) - 1;
  let place = offset;
  if (walk.cutsPerChunk <= mask) {
    const key = keyOf(walk, chunk);
    place = imul(place ^ (key >>> 16), FIRST_FACTOR) & mask;
    place = imul((place ^ (place >>> ((chunkBits + 1) >> 1))) + (key >>> 8), SECOND_FACTOR) & mask;
  }
  return place < walk.cutsPerChunk ? (chunk - walk.firstChunk) * walk.cutsPerChunk + place : -1;
}

/** The offset of a chunk's cut number `place`: the shuffle of `segmentAt`, undone. */
function cutAt(walk: Walk, chunk: int, place: int, chunkBits: int): int {
  const mask = (1 << chunkBits) - 1;
  if (walk.cutsPerChunk > mask) return place;
  const key = keyOf(walk, chunk);
  const mixed = (imul(place, SECOND_INVERSE) - (key >>> 8)) & mask;
  return (imul(mixed ^ (mixed >>> ((chunkBits + 1) >> 1)), FIRST_INVERSE) ^ (key >>> 16)) & mask;
}

function push(walk: Walk, chunk: int, segment: int): void {
  const pages = walk.pages;
  let top = walk.tops[chunk];
  if ((top & (walk.pageWords - 1)) === 0) {
    const page = walk.freePage;
    walk.freePage = pages[page];
    pages[page] = top;
    top = page + 1;
  }
  pages[top] = segment;
  walk.tops[chunk] = top + 1;
}

/** Puts a walker on each cut among a chunk's first `rows` rows that is not in its `marks`. */
export function startWalkers(walk: Walk, chunk: int, rows: int, marks: Ints, chunkBits: int): void {
  for (let place = 0; place < walk.cutsPerChunk; place++) {
    const offset = cutAt(walk, chunk, place, chunkBits);
    if (offset >= rows || bitAt(marks, offset) !== 0) continue;
    const segment = (chunk - walk.firstChunk) * walk.cutsPerChunk + place;
    const record = segment * RECORD_WORDS;
    walk.records[record + STATE] = offset;
    walk.records[record + LEAST_CHUNK] = chunk;
    walk.records[record + LEAST_OFFSET] = offset;
    push(walk, chunk, segment);
    walk.waiting++;
  }
}

/**
 * Sweeps on through the span, and moves each walker until it leaves its chunk or meets a cut. It may stop sooner,
 * as it does when the log or the pieces reach their limit. Returns the number of steps.
 */
export function moveWalkers(walk: Walk, span: Span): int {
  let steps = 0;
  for (; walk.chunk < span.end; walk.chunk++) {
    while (walk.tops[walk.chunk] !== 0) {
      if (steps >= MOST_STEPS || walk.pieceCount >= walk.pieceLimit || walk.log.length >= walk.logLimit)
        return steps;
      const count = popPage(walk);
      logRows(walk.log, walk.chunk, pageOffsets, count);
      mapRows(span, walk.chunk, pageOffsets, count, pageSymbols, pageTargets, pageSums);
      findCuts(walk, count, span.chunkBits);
      recordSteps(walk, count);
      steps += count;
    }
  }
  return steps;
}

/** Takes the top page off the stack at hand. Returns how many walkers it had. */
function popPage(walk: Walk): int {
  const pages = walk.pages;
  const records = walk.records;
  const segments = pageSegments;
  const offsets = pageOffsets;
  const top = walk.tops[walk.chunk];
  const page = (top - 1) & -walk.pageWords;
  const count = top - page - 1;
  for (let i = 0; i < count; i++) segments[i] = pages[page + 1 + i];
  // The records lie anywhere. In a loop that does nothing else, their misses overlap.
  for (let i = 0; i < count; i++) offsets[i] = records[segments[i] * RECORD_WORDS + STATE] & 0xffff;
  walk.tops[walk.chunk] = pages[page];
  pages[page] = walk.freePage;
  walk.freePage = page;
  return count;
}

/** Turns each target and sum into a chunk and an offset or, where that row is a cut, into -1 and its segment. */
function findCuts(walk: Walk, count: int, chunkBits: int): void {
  const targets = pageTargets;
  const sums = pageSums;
  for (let i = 0; i < count; i++) {
    const chunk = targets[i] + (sums[i] >>> chunkBits);
    const offset = sums[i] & ((1 << chunkBits) - 1);
    const next = segmentAt(walk, chunk, offset, chunkBits);
    targets[i] = next < 0 ? chunk : -1;
    sums[i] = next < 0 ? offset : next;
  }
}

function recordSteps(walk: Walk, count: int): void {
  const records = walk.records;
  const recordBytes = walk.recordBytes;
  const here = walk.chunk;
  for (let i = 0; i < count; i++) {
    const segment = pageSegments[i];
    const record = segment * RECORD_WORDS;
    const step = records[record + LENGTH];
    const leastChunk = records[record + LEAST_CHUNK];
    if (here <= leastChunk && (here < leastChunk || pageOffsets[i] < records[record + LEAST_OFFSET])) {
      records[record + LEAST_CHUNK] = here;
      records[record + LEAST_OFFSET] = pageOffsets[i];
      records[record + LEAST_STEP] = step;
    }
    records[record + LENGTH] = step + 1;
    let held = (records[record + STATE] >>> 16) + 1;
    recordBytes[4 * (record + RECORD_WORDS) - held] = pageSymbols[i];

    const target = pageTargets[i];
    if (held === PIECE_SYMBOLS || target < 0) {
      emitPiece(walk, segment, held);
      held = 0;
    }
    // At a cut, this is `NEXT`.
    records[record + STATE] = pageSums[i] | (held << 16);
    if (target < 0) walk.waiting--;
    else push(walk, target, segment);
  }
}

function emitPiece(walk: Walk, segment: int, count: int): void {
  const piece = walk.pieceCount * PIECE_WORDS;
  const symbols = segment * RECORD_WORDS + SYMBOLS;
  walk.pieceCount++;
  walk.pieces[piece] = (segment << 4) | count;
  for (let word = 0; word < PIECE_WORDS - 1; word++) {
    walk.pieces[piece + 1 + word] = walk.records[symbols + word];
    walk.records[symbols + word] = 0;
  }
}
