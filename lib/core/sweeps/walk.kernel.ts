/** The walkers of one round. Each follows LF from a cut to the next cut, and so decodes one segment. */
import { bitAt, setBit } from "../arrays/bits.kernel.ts";
import { type Bytes, type Ints, imul, type int, type Words } from "../runtime/portable.ts";
import { type Chunk, rankInChunk } from "./chunks.kernel.ts";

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
  /** A bit for each row of the chunk at hand that has been decoded. */
  marks: Ints;
  /** Has room for a piece from each row of a chunk. */
  pieces: Words;
  pieceCount: int;
  /** Keeps loads alive whose only purpose is to fetch a cache line. */
  touched: int;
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

/** Puts a walker on each cut among a chunk's first `rows` rows that has not been decoded. */
export function startWalkers(walk: Walk, chunk: int, rows: int, chunkBits: int): void {
  for (let place = 0; place < walk.cutsPerChunk; place++) {
    const offset = cutAt(walk, chunk, place, chunkBits);
    if (offset >= rows || bitAt(walk.marks, offset) !== 0) continue;
    const segment = (chunk - walk.firstChunk) * walk.cutsPerChunk + place;
    const record = segment * RECORD_WORDS;
    walk.records[record + STATE] = offset;
    walk.records[record + LEAST_CHUNK] = chunk;
    walk.records[record + LEAST_OFFSET] = offset;
    push(walk, chunk, segment);
    walk.waiting++;
  }
}

/** Moves each walker in the chunk until it leaves the chunk or meets a cut. Returns the number of steps. */
export function moveWalkers(walk: Walk, chunk: Chunk): int {
  const pages = walk.pages;
  const records = walk.records;
  let top = walk.tops[chunk.number];
  let steps = 0;
  walk.tops[chunk.number] = 0;
  while (top !== 0) {
    const page = (top - 1) & -walk.pageWords;
    // The records lie anywhere. In a loop that does nothing else, their misses overlap.
    let touched = 0;
    for (let at = page + 1; at < top; at++) touched ^= records[pages[at] * RECORD_WORDS];
    walk.touched = touched;
    for (let at = page + 1; at < top; at++) steps += move(walk, chunk, pages[at]);
    top = pages[page];
    pages[page] = walk.freePage;
    walk.freePage = page;
  }
  return steps;
}

function move(walk: Walk, chunk: Chunk, segment: int): int {
  const records = walk.records;
  const record = segment * RECORD_WORDS;
  const here = chunk.number;
  const chunkBits = chunk.chunkBits;
  const firstStep = records[record + LENGTH];
  let step = firstStep;
  let offset = records[record + STATE] & 0xffff;
  let held = records[record + STATE] >>> 16;
  let target = here;
  let next = -1;
  while (target === here && next < 0) {
    setBit(walk.marks, offset);
    const leastChunk = records[record + LEAST_CHUNK];
    if (here < leastChunk || (here === leastChunk && offset < records[record + LEAST_OFFSET])) {
      records[record + LEAST_CHUNK] = here;
      records[record + LEAST_OFFSET] = offset;
      records[record + LEAST_STEP] = step;
    }
    const symbol = chunk.symbols.getUint8(offset);
    const code = chunk.codes[symbol];
    step++;
    held++;
    walk.recordBytes[4 * (record + RECORD_WORDS) - held] = symbol;

    const sum = chunk.bases[2 * code + 1] + rankInChunk(chunk, offset, symbol, code);
    target = chunk.bases[2 * code] + (sum >>> chunkBits);
    offset = sum & ((1 << chunkBits) - 1);
    next = segmentAt(walk, target, offset, chunkBits);
    if (held === PIECE_SYMBOLS || next >= 0) {
      emitPiece(walk, segment, held);
      held = 0;
    }
  }
  records[record + LENGTH] = step;
  if (next >= 0) {
    records[record + NEXT] = next;
    walk.waiting--;
  } else {
    records[record + STATE] = offset | (held << 16);
    push(walk, target, segment);
  }
  return step - firstStep;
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
