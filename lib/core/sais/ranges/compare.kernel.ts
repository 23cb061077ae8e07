/** Compares rotations of cycles, however far they agree, and remembers long matches. */
import { bitAt, nextBitBefore, previousBit } from "../../arrays/bits.kernel.ts";
import { commonBytes, type Ints, imul, type int, type View, type Words } from "../../runtime/portable.ts";

/** Cycles of bytes, or of substrings' numbers in two or three bytes each, the lowest first. Those have `NUMBER_SLACK` after them. */
export interface PackedCycles {
  view: View;
  width: int;
  starts: Ints;
  /** By number, `CODE_WORDS` words, of which the second sorts as the substring does among those with its first byte. */
  codes: Words;
}

/** A number is read as four bytes. */
export const NUMBER_SLACK = 4;
export const CODE_WORDS = 2;

export interface Comparer {
  text: PackedCycles;
  /** A bit for each stride in which a cycle starts, and for the one before. Unlike `starts`, it stays in the cache. */
  nearStarts: Ints;
  /** Where matches end. A slot: the distance between the two places, the start of a stride in the first, and the end. */
  matches: Words;
  matchBits: int;
  /** The work that is left, in units of about a nanosecond. */
  budget: int;
  /** Of the last comparison: how many symbols agreed, how many of them before a cycle ended, and where the first rotation got to. */
  common: int;
  straight: int;
  cursor: int;
}

export const MATCH_WORDS = 3;
/** A match is looked up, and remembered, at each multiple of this, once it is as long. */
export const STRIDE_BITS = 7;
export const MATCH_STRIDE = 1 << STRIDE_BITS;
const STRIDE_COST = 24;

export function numberAt(text: PackedCycles, position: int): int {
  return text.view.getInt32(position * text.width, true) & ~(-1 << (text.width << 3));
}

export function isNearStart(comparer: Comparer, position: int): int {
  return bitAt(comparer.nearStarts, position >>> STRIDE_BITS);
}

function isStart(comparer: Comparer, position: int): int {
  return isNearStart(comparer, position) === 1 ? bitAt(comparer.text.starts, position) : 0;
}

/** The position `count` symbols on, round its cycle. That is a stride at most. */
export function stepRound(comparer: Comparer, position: int, count: int): int {
  if (isNearStart(comparer, position) === 0) return position + count;
  for (; count > 0; count--) {
    position++;
    if (bitAt(comparer.text.starts, position) === 1) position = startOfCycle(comparer, position);
  }
  return position;
}

/** What a symbol sorts by, where all before it agrees. */
function symbolAt(text: PackedCycles, position: int): int {
  return text.width === 1
    ? text.view.getUint8(position)
    : text.codes[numberAt(text, position) * CODE_WORDS + 1] >>> 1;
}

/** The first 32 bits of a rotation's key: four bytes, or the codes of three substrings. */
export function keyAt(comparer: Comparer, position: int): int {
  const text = comparer.text;
  if (text.width === 1 && isNearStart(comparer, position) === 0) return text.view.getInt32(position);
  if (text.width > 1 && isNearStart(comparer, position) === 0)
    return joinCodes(text, position, position + 1, position + 2);
  const second = stepRound(comparer, position, 1);
  const third = stepRound(comparer, second, 1);
  if (text.width > 1) return joinCodes(text, position, second, third);
  const fourth = stepRound(comparer, third, 1);
  const view = text.view;
  return (
    (view.getUint8(position) << 24) |
    (view.getUint8(second) << 16) |
    (view.getUint8(third) << 8) |
    view.getUint8(fourth)
  );
}

/** The codes of the substrings at three positions, end to end, as far as they fit in a word. */
function joinCodes(text: PackedCycles, first: int, second: int, third: int): int {
  const codes = text.codes;
  const a = numberAt(text, first) * CODE_WORDS;
  const b = numberAt(text, second) * CODE_WORDS;
  const rest = codes[b + 1] | (codes[numberAt(text, third) * CODE_WORDS + 1] >>> (codes[b] & 31));
  return codes[a + 1] | (rest >>> (codes[a] & 31));
}

/**
 * Negative, zero or positive as the rotation at `a` is less than, equal to or greater than that at `b`.
 * Their first `known` symbols agree, and no cycle ends among them.
 */
export function compareRotations(comparer: Comparer, a: int, b: int, known: int): int {
  const text = comparer.text;
  comparer.common = 0;
  comparer.straight = 0;
  // If both cycles end together twice, all that follows repeats what has agreed.
  for (let endsTogether = 0; a !== b && endsTogether < 2; known = 0) {
    const length = matchLength(comparer, a, b, known);
    if (comparer.common === 0) comparer.straight = length;
    comparer.common += length;
    a += length;
    b += length;
    const endsA = length > 0 ? isStart(comparer, a) : 0;
    const endsB = length > 0 ? isStart(comparer, b) : 0;
    if (endsA + endsB === 0) {
      comparer.cursor = a;
      return symbolAt(text, a) - symbolAt(text, b);
    }
    endsTogether += endsA & endsB;
    if (endsA === 1) a = startOfCycle(comparer, a);
    if (endsB === 1) b = startOfCycle(comparer, b);
    if (comparer.budget < 0) break;
  }
  return 0;
}

function startOfCycle(comparer: Comparer, end: int): int {
  const start = previousBit(comparer.text.starts, end - 1);
  comparer.budget -= (end - start) >>> 6;
  return start;
}

/** For how many symbols two places agree before either cycle ends. It is at least `known`. */
export function matchLength(comparer: Comparer, a: int, b: int, known: int): int {
  const text = comparer.text;
  const starts = text.starts;
  const width = text.width;
  const matches = comparer.matches;
  const first = a < b ? a : b;
  const distance = a < b ? b - a : a - b;
  // The last known symbol is compared again, so that a cycle which ends after it is seen.
  const from = known > 0 ? first + known - 1 : first;
  let at = from;
  let end = -1;
  while (end < 0) {
    const strideEnd = (at | (MATCH_STRIDE - 1)) + 1;
    let limit = strideEnd;
    if (isNearStart(comparer, at) === 1) limit = nextBitBefore(starts, at + 1, limit);
    if (isNearStart(comparer, at + distance) === 1)
      limit = nextBitBefore(starts, at + distance + 1, limit + distance) - distance;
    const bytes = commonBytes(text.view, at * width, (at + distance) * width, (limit - at) * width);
    at += width === 3 ? imul(bytes, 0xaaab) >>> 17 : bytes >>> (width - 1);
    comparer.budget -= STRIDE_COST;
    if (at < strideEnd || (isStart(comparer, at) | isStart(comparer, at + distance)) === 1) end = at;
    else if (at - from >= MATCH_STRIDE) {
      const slot = slotOfMatch(comparer, distance, at);
      if (matches[slot] === distance && matches[slot + 1] === at) end = matches[slot + 2];
    }
  }
  for (
    let stride = ((from + MATCH_STRIDE - 1) | (MATCH_STRIDE - 1)) + 1;
    stride < at;
    stride += MATCH_STRIDE
  ) {
    const slot = slotOfMatch(comparer, distance, stride);
    matches[slot] = distance;
    matches[slot + 1] = stride;
    matches[slot + 2] = end;
  }
  return end - first;
}

function slotOfMatch(comparer: Comparer, distance: int, at: int): int {
  const hash = imul(imul(distance, 0x85ebca6b) + at, 0x9e3779b1);
  return (hash >>> (32 - comparer.matchBits)) * MATCH_WORDS;
}
