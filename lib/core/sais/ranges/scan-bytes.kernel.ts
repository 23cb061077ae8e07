/** Makes items straight from bytes: a rotation's key is its first eight, and its bucket their top bits. */
import { bitAt, nextBit, previousBit } from "../../arrays/bits.kernel.ts";
import { aboveBits, type Ints, type int, least, lowestBit, type View } from "../../runtime/portable.ts";
import type { PackedCycles } from "./compare.kernel.ts";
import {
  BEFORE,
  CURSOR,
  fillItem,
  ITEM_WORDS,
  placeBatch,
  SCAN_BATCH,
  type Scatter,
} from "./items.kernel.ts";

export const BYTE_BUCKET_BITS = 12;

/** Every position gets an item, with the byte before it. */
export const EVERY_POSITION = 0;
/** Each LMS position does, with its entry for the induction: inline where that is possible, or always a position. */
export const LMS_INLINE = 1;
export const LMS_POSITIONS = 2;

export interface ByteScan {
  text: PackedCycles;
  length: int;
  mode: int;
  lms: Ints;
}

/** Goes on with a scan, over the words `from..to` of the text's bitmaps. */
export function scanBytes(scan: ByteScan, scatter: Scatter, from: int, to: int): void {
  const view = scan.text.view;
  const starts = scan.text.starts;
  const positions = scatter.buckets;
  const lowest = scatter.firstBucket >>> (BYTE_BUCKET_BITS - 8);
  const highest = (scatter.endBucket - 1) >>> (BYTE_BUCKET_BITS - 8);
  let count = 0;
  for (let word = from; word < to; word++) {
    let wanted = scan.mode === EVERY_POSITION ? -1 : scan.lms[word];
    const mayWrap = (starts[word] | (starts[word + 1] & 255)) !== 0;
    if (mayWrap || count > SCAN_BATCH - 32) {
      placePlain(scan, scatter, count);
      count = 0;
    }
    if (mayWrap) {
      placeWrapping(scan, scatter, word * 32, wanted);
      continue;
    }
    wanted &=
      ~aboveBits(view, word * 32, highest) & (lowest > 0 ? aboveBits(view, word * 32, lowest - 1) : -1);
    for (; wanted !== 0; wanted &= wanted - 1) positions[count++] = word * 32 + lowestBit(wanted);
  }
  placePlain(scan, scatter, count);
}

/** Makes items of those that are in its buckets, among the first `count` positions in `scatter.buckets`. None is near a cycle's ends. */
function placePlain(scan: ByteScan, scatter: Scatter, count: int): void {
  const view = scan.text.view;
  const listed = scatter.buckets;
  const batch = scatter.batch;
  if (scatter.isCounting === 1) {
    const sizes = scatter.heads;
    for (let i = 0; i < count; i++)
      sizes[(view.getUint8(listed[i]) << 4) | (view.getUint8(listed[i] + 1) >>> 4)]++;
    return;
  }
  const firstBucket = scatter.firstBucket;
  const endBucket = scatter.endBucket;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const position = listed[i];
    const high = view.getInt32(position);
    const bucket = high >>> (32 - BYTE_BUCKET_BITS);
    fillItem(
      batch,
      kept * ITEM_WORDS,
      high,
      view.getInt32(position + 4),
      view.getUint8(position - 1),
      position,
    );
    listed[kept] = bucket;
    kept += ((bucket - endBucket) & ~(bucket - firstBucket)) >>> 31;
  }
  for (let item = 0; item < kept * ITEM_WORDS && scan.mode !== EVERY_POSITION; item += ITEM_WORDS) {
    batch[item + BEFORE] =
      scan.mode === LMS_INLINE ? inlineEntry(view, scan.lms, batch[item + CURSOR]) : batch[item + CURSOR];
  }
  placeBatch(scatter, kept);
}

/** As `inlineShortSubstrings` makes it: the substring before an LMS position, if that has two or three bytes. */
function inlineEntry(view: View, lms: Ints, position: int): int {
  const hasTwo = bitAt(lms, position - 2);
  const isInline = -(hasTwo | bitAt(lms, position - 3));
  return position ^ ((position ^ (view.getInt32(position - 4) | (-1 << (24 - 8 * hasTwo)))) & isInline);
}

/** The `wanted` ones of any 32 positions, a byte at a time. */
function placeWrapping(scan: ByteScan, scatter: Scatter, first: int, wanted: int): void {
  const view = scan.text.view;
  let kept = 0;
  for (let position = first; position < least(scan.length, first + 32); position++) {
    if (((wanted >>> (position & 31)) & 1) === 0) continue;
    if (position >= scatter.cycleEnd) {
      scatter.cycleStart = previousBit(scan.text.starts, position);
      scatter.cycleEnd = nextBit(scan.text.starts, position + 1);
    }
    let high = 0;
    let low = 0;
    for (let i = 0, at = position; i < 8; i++, at = at + 1 < scatter.cycleEnd ? at + 1 : scatter.cycleStart) {
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | view.getUint8(at);
    }
    const bucket = high >>> (32 - BYTE_BUCKET_BITS);
    if (scatter.isCounting === 1) scatter.heads[bucket]++;
    else if (bucket >= scatter.firstBucket && bucket < scatter.endBucket) {
      const entry = position > scatter.cycleStart ? position : scatter.cycleEnd;
      const before = scan.mode === EVERY_POSITION ? view.getUint8(entry - 1) : entry;
      fillItem(scatter.batch, kept * ITEM_WORDS, high, low, before, position);
      scatter.buckets[kept++] = bucket;
    }
  }
  placeBatch(scatter, kept);
}
