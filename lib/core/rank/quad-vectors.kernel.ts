/** Blocks of digits: how they are read, and how they are built. */
import { type Bytes, countOnes, type Ints, imul, type int, lowestBit } from "../runtime/portable.ts";

/** Two words of counts, then four pairs of words: the low bits and the high bits of 32 digits. */
export const BLOCK_WORDS: int = 10;

/** Where the block lies that holds digit `index`, from the start of its string. */
export function blockOf(index: int): int {
  return (index >>> 7) * BLOCK_WORDS;
}

/** The same for its pair of words. */
export function pairOf(index: int): int {
  return blockOf(index) + pairInBlock(index);
}

function pairInBlock(index: int): int {
  return 2 + ((index >>> 4) & 6);
}

/** Digit `index`, which lies in `block`. */
export function digitAt(blocks: Ints, block: int, index: int): int {
  const pair = block + pairInBlock(index);
  return ((blocks[pair] >>> (index & 31)) & 1) | (((blocks[pair + 1] >>> (index & 31)) & 1) << 1);
}

/** How often `digit` occurs before `index`, which lies in `block`, within its group. */
export function rankInGroup(blocks: Ints, block: int, digit: int, index: int): int {
  const inBlock = rankInBlock(blocks, block, digit, index, countsBeforePairs(blocks, block, digit));
  return countBeforeBlock(blocks, block, digit) + inBlock;
}

/** The first of the two parts of that. */
export function countBeforeBlock(blocks: Ints, block: int, digit: int): int {
  return (blocks[block + (digit >>> 1)] >>> ((digit & 1) << 4)) & 0xffff;
}

/** The second, given the block's `countsBeforePairs`. */
export function rankInBlock(blocks: Ints, block: int, digit: int, index: int, counts: int): int {
  const inPair = countOnes(marksOf(blocks, block + pairInBlock(index), digit) & ~(-1 << (index & 31)));
  return ((counts >>> ((index >>> 2) & 24)) & 255) + inPair;
}

/** Byte i is how often `digit` occurs in the block before its pair i. So a rank needs no branch. */
export function countsBeforePairs(blocks: Ints, block: int, digit: int): int {
  const first = countOnes(marksOf(blocks, block + 2, digit));
  const second = countOnes(marksOf(blocks, block + 4, digit));
  const third = countOnes(marksOf(blocks, block + 6, digit));
  return imul(first | (second << 8) | (third << 16), 0x01010100);
}

/** A one wherever the pair has `digit`. */
export function marksOf(blocks: Ints, pair: int, digit: int): int {
  return (blocks[pair] ^ ((digit & 1) - 1)) & (blocks[pair + 1] ^ ((digit >>> 1) - 1));
}

/**
 * Writes the digits of `count` symbols, from `from` on, into `blocks`, which are all 0. For each symbol,
 * `planes` has the low bit of its digit at bit 0 and the high bit at 16, so one word gathers 16 digits.
 */
export function packDigits(symbols: Bytes, from: int, count: int, planes: Ints, blocks: Ints): void {
  const whole = count & ~31;
  for (let at = 0; at < whole; at += 32) {
    const first =
      gatherEight(symbols, from + at, planes) | (gatherEight(symbols, from + at + 8, planes) << 8);
    const second =
      gatherEight(symbols, from + at + 16, planes) | (gatherEight(symbols, from + at + 24, planes) << 8);
    const pair = pairOf(at);
    blocks[pair] = (first & 0xffff) | (second << 16);
    blocks[pair + 1] = (first >>> 16) | (second & ~0xffff);
  }
  for (let at = whole; at < count; at++) {
    const bits = planes[symbols[from + at]];
    blocks[pairOf(at)] |= (bits & 1) << (at & 31);
    blocks[pairOf(at) + 1] |= (bits >>> 16) << (at & 31);
  }
}

function gatherEight(symbols: Bytes, at: int, planes: Ints): int {
  return gatherFour(symbols, at, planes) | (gatherFour(symbols, at + 4, planes) << 4);
}

function gatherFour(symbols: Bytes, at: int, planes: Ints): int {
  const low = planes[symbols[at]] | (planes[symbols[at + 1]] << 1);
  return low | (planes[symbols[at + 2]] << 2) | (planes[symbols[at + 3]] << 3);
}

/** Writes the counts of the blocks in the first `words` of a group, and leaves those of them all in `counts`. */
export function countDigits(blocks: Ints, words: int, counts: Ints): void {
  let zeros = 0;
  let ones = 0;
  let twos = 0;
  let threes = 0;
  for (let block = 0; block < words; block += BLOCK_WORDS) {
    blocks[block] = zeros | (ones << 16);
    blocks[block + 1] = twos | (threes << 16);
    for (let pair = block + 2; pair < block + BLOCK_WORDS; pair += 2) {
      const both = countOnes(blocks[pair] & blocks[pair + 1]);
      const low = countOnes(blocks[pair]);
      const high = countOnes(blocks[pair + 1]);
      zeros += 32 - low - high + both;
      ones += low - both;
      twos += high - both;
      threes += both;
    }
  }
  counts[0] = zeros;
  counts[1] = ones;
  counts[2] = twos;
  counts[3] = threes;
}

/**
 * Copies to `to` those of the `count` symbols from `from` on whose digit is `digit`, in order, and
 * returns where they end. `blocks` holds the digits, so the other symbols are never read.
 */
export function copyWithDigit(symbols: Bytes, from: int, count: int, blocks: Ints, digit: int, to: int): int {
  for (let at = 0; at < count; at += 32) {
    let marks = marksOf(blocks, pairOf(at), digit);
    if (count - at < 32) marks &= ~(-1 << (count - at));
    for (; marks !== 0; marks &= marks - 1) symbols[to++] = symbols[from + at + lowestBit(marks)];
  }
  return to;
}
