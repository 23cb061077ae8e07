// A product runs from a hit of one primer on the plus strand, its *left* hit, to a hit of the other primer
// on the minus strand, its *right* hit. It holds both of them whole.

import { type Hits, MINUS_STRAND, type Products, type Queries } from "../../../contract/queries.ts";
import { allocate } from "../../../memory/allocate.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import { type Steps, stage } from "../common/steps.ts";
import { tooManyHits } from "./matches.ts";

const WORK_PER_STEP = 1 << 14;

/** One primer's hits on one strand, in order. */
interface Sites {
  readonly sequences: Uint32Array;
  readonly offsets: Uint32Array;
  /** The primer's. */
  readonly length: number;
}

/** The products of one left hit. That with the right hit at `ends[i]` has the length `ends[i] + shift`. */
type Visit = (
  pair: number,
  strand: number,
  sequence: number,
  offset: number,
  ends: Uint32Array,
  shift: number,
) => void;

/**
 * The products in order of pair, record, offset, strand and length. `circleOf` gives the length of a record that
 * is circular, and otherwise 0. They are counted first, which is quick however many they are.
 */
export function* productsOf(
  { patterns, matching }: Queries,
  hits: Hits,
  maxLength: number,
  circleOf: (record: number) => number,
  most: number,
): Steps<Products> {
  let taken = 0;
  const hitEnds = hits.counts.map((count) => (taken += count));
  const sitesOf = (primer: number, isMinus: boolean): Sites => {
    const from = startOf(hitEnds, primer);
    const isOnStrand = (_: number, hit: number): boolean =>
      (hits.tags?.[from + hit] ?? 0) >= MINUS_STRAND === isMinus;
    return {
      sequences: (hits.sequences as Uint32Array).subarray(from, hitEnds[primer]).filter(isOnStrand),
      offsets: hits.offsets.subarray(from, hitEnds[primer]).filter(isOnStrand),
      length: patterns.ends[primer] - startOf(patterns.ends, primer),
    };
  };

  function* forEachLeftHit(visit: Visit): Steps<void> {
    const pairs = hitEnds.length / 2;
    for (let pair = 0, work = 0; pair < pairs; pair++) {
      const lefts = [sitesOf(2 * pair, false), sitesOf(2 * pair + 1, false)];
      const rights = [sitesOf(2 * pair + 1, true), sitesOf(2 * pair, true)];
      const next = [0, matching.bothStrands ? 0 : Infinity];
      for (let strand = firstOf(lefts, next); strand >= 0; strand = firstOf(lefts, next)) {
        const [left, right] = [lefts[strand], rights[strand]];
        const [sequence, offset] = [left.sequences[next[strand]], left.offsets[next[strand]++]];
        const from = firstAbove(right.sequences, sequence - 1);
        const to = firstAbove(right.sequences, sequence);
        // The right hit starts from `least` to `last`. In a circle it counts once, in one of two rounds.
        const circle = circleOf(sequence);
        const least = offset + Math.max(0, left.length - right.length);
        const last = Math.min(offset + maxLength - right.length, least + (circle || Infinity) - 1);
        for (let round = circle && least - (least % circle); round <= last; round += circle || Infinity) {
          const first = firstAbove(right.offsets, least - round - 1, from, to);
          const ends = right.offsets.subarray(first, firstAbove(right.offsets, last - round, first, to));
          visit(pair, strand, sequence, offset, ends, round + right.length - offset);
          work += ends.length / 16;
        }
        if (++work < WORK_PER_STEP) continue;
        work = 0;
        yield ["locating", pair, pairs];
      }
      if (pair % 1024 === 1023) yield ["locating", pair, pairs];
    }
  }

  let total = 0;
  const count: Visit = (_pair, _strand, _sequence, _offset, ends) => {
    total += ends.length;
    if (total > most) throw tooManyHits(most, "Use longer primers, fewer mismatches or a lower maxLength.");
  };
  yield* stage(forEachLeftHit(count), 0, 0.5);
  const [pairs, sequences, offsets, lengths] = Array.from({ length: 4 }, () => allocate(Uint32Array, total));
  const strands = allocate(Uint8Array, total);
  let size = 0;
  const write: Visit = (pair, strand, sequence, offset, ends, shift) => {
    for (let at = 0; at < ends.length; at++, size++) {
      pairs[size] = pair;
      strands[size] = strand;
      sequences[size] = sequence;
      offsets[size] = offset;
      lengths[size] = ends[at] + shift;
    }
  };
  yield* stage(forEachLeftHit(write), 0.5, 1);
  return { pairs, sequences, offsets, lengths, strands };
}

/** Which of two lists has the first of the sites at `next`, or −1 if both are used up. */
function firstOf([a, b]: Sites[], [inA, inB]: number[]): number {
  if (inB >= b.offsets.length) return inA < a.offsets.length ? 0 : -1;
  if (inA >= a.offsets.length) return 1;
  return (a.sequences[inA] - b.sequences[inB] || a.offsets[inA] - b.offsets[inB]) <= 0 ? 0 : 1;
}
