// How a search with mismatches starts, in an index that has a table of k-mers.
//
// Many roots start at once, from *seeds*: their nodes at depth k. Those are stacked in the order of their rows. A
// backward step keeps that order among equal symbols, so the ranks that follow go through the column in order, and
// many of them hit the cache. With a table of bases, the seeds go through the sieve (sieve.kernel.ts), and the
// search gets only what that passes on.

import { countOnes, lowestBit } from "../../runtime/portable.ts";
import { growRows, type Rows, type Searchable } from "../common/searchable.ts";
import { type BaseTable, Room } from "./base-table.ts";
import { changesOf, countSeeds, lookUp, placeSeeds, type SeedSource } from "./changes.ts";
import type { KmerTable, OddString } from "./kmer-table.ts";
import type { Letters } from "./letters.ts";
import type { Matches } from "./matches.ts";
import type { Roots } from "./roots.ts";
import {
  MATCHES_RARE,
  NO_MISMATCH,
  ONE_BASE,
  ONLY_RARE,
  PROGRAM_END,
  PROGRAM_LENGTH,
  SEED_WORDS,
  SIEVE_LANES,
} from "./sieve.kernel.ts";

/** A batch has about this many seeds, or this many roots. Its seeds are sorted by this many bits of their codes. */
const SEEDS = 1 << 19;
const MOST_ROOTS = 1 << 12;
const SORTED_BITS = 10;
/** The search takes this many seeds at a time. The sieve takes more, and expands more still. */
const SEEDS_PER_FEED = 1 << 9;
const SEEDS_PER_SIFT = 1 << 13;
const NODES_PER_SIFT = 1 << 15;
const PASSED_PER_SIFT = SEEDS_PER_SIFT;

/** Takes a node. With `isRareOnly`, its children by bases have been searched. */
export type TakeNode = (
  from: number,
  to: number,
  root: number,
  depth: number,
  mismatches: number,
  isRareOnly: boolean,
) => void;

/** What a search with mismatches works with. */
export interface SeedContext {
  readonly index: Searchable;
  readonly roots: Roots;
  readonly letters: Letters;
  readonly matches: Matches;
  readonly mismatches: number;
  readonly kmers: KmerTable;
  readonly bases: BaseTable | undefined;
}

export class Seeds {
  /** The roots of this batch. */
  private first = 0;
  private count = 0;
  private readonly context: SeedContext;
  private readonly programs: Uint8Array;
  private stack: Rows;
  private top = 0;
  /** The rows of the nodes on the stack: now, and at the batch's start. */
  private openRows = 0;
  private allRows = 1;

  constructor(context: SeedContext) {
    this.context = context;
    this.programs = new Uint8Array(PROGRAM_LENGTH * Math.min(MOST_ROOTS, context.roots.count));
    this.stack = new context.index.Rows(0);
  }

  /** How many roots are done, given the rows of the nodes that were taken and are not. */
  rootsDone(takenRows: number): number {
    return this.first + this.count * Math.max(0, 1 - (this.openRows + takenRows) / this.allRows);
  }

  /** Does a short step, in which `take` may get some nodes. Returns false if there was nothing left to do. */
  feed(take: TakeNode): boolean {
    const { bases, roots } = this.context;
    if (this.top === 0) {
      if (this.first + this.count === roots.count) return false;
      this.startBatch();
    } else if (bases) this.sift(bases, take);
    else this.pass(this.pop(SEEDS_PER_FEED), take);
    return true;
  }

  private startBatch(): void {
    const { roots, kmers, index, mismatches } = this.context;
    const { k, odd } = kmers;
    const sources: SeedSource[] = [];
    const changesByShape = new Map<string, Int32Array | undefined>();
    this.first += this.count;
    this.count = 0;
    for (
      let work = 0;
      work < SEEDS && this.count < Math.min(MOST_ROOTS, roots.count - this.first);
      this.count++
    ) {
      const program = this.writeProgram(this.count);
      const entries = this.programs.subarray(program, program + k);
      // The shape has the first base in place of each letter that matches one base.
      const shape = entries.map((entry) => (entry & ONE_BASE ? (entry & NO_MISMATCH) | 1 : entry));
      const key = String.fromCharCode(...shape);
      if (odd && !changesByShape.has(key)) changesByShape.set(key, changesOf(shape, mismatches));
      const changes = changesByShape.get(key);
      if (odd && changes) {
        let [code, plain] = [0, 0];
        for (let depth = 0; depth < k; depth++) {
          if (entries[depth] < ONE_BASE) continue;
          code |= lowestBit(entries[depth]) << (2 * depth);
          plain |= 1 << (2 * depth);
        }
        sources.push({ code, changes, state: (program + k) << 3 });
        this.addOddSeeds(odd, code, plain, program);
        work += changes.length + odd.length / 8;
      } else if (roots.lengthOf(roots.patternOf(this.first + this.count)) > 0)
        this.push(0, index.length, program << 3);
    }
    this.stackInOrder(sources);
    this.openRows = rowsOf(this.stack.subarray(0, this.top));
    this.allRows = this.openRows || 1;
  }

  /** Returns where the program of the batch's root number `own` starts. */
  private writeProgram(own: number): number {
    const { roots, letters, kmers } = this.context;
    const [pattern, tag] = [roots.patternOf(this.first + own), roots.tagOf(this.first + own)];
    const start = own * PROGRAM_LENGTH;
    const length = roots.lengthOf(pattern);
    this.programs.fill(PROGRAM_END, start, start + PROGRAM_LENGTH);
    for (let depth = 0; depth < Math.min(length, PROGRAM_LENGTH - 1); depth++) {
      const letter = roots.letterOf(pattern, tag, length - depth);
      let entry = roots.isExact(pattern, tag, length - depth) ? NO_MISMATCH : 0;
      for (let at = 0; at < letters.matching[letter]; at++) {
        const digit = kmers.bases.indexOf(letters.candidates[letters.alphabetSize * letter + at]);
        entry |= digit < 0 ? MATCHES_RARE : 1 << digit;
      }
      const isOneBase = letters.matching[letter] === 1 && (entry & MATCHES_RARE) === 0;
      this.programs[start + depth] = entry | (isOneBase ? ONE_BASE : 0);
    }
    return start;
  }

  /** Stacks each listed string that a root allows. Most are ruled out by the letters of its code that are `plain`. */
  private addOddSeeds(odd: OddString[], code: number, plain: number, program: number): void {
    const { roots, letters, mismatches, kmers } = this.context;
    const root = this.first + program / PROGRAM_LENGTH;
    const [pattern, tag] = [roots.patternOf(root), roots.tagOf(root)];
    for (let at = 0; at < odd.length; at++) {
      const differences = odd[at].code ^ code;
      if (countOnes((differences | (differences >>> 1) | odd[at].marks) & plain) > mismatches) continue;
      const { from, to, symbols } = odd[at];
      let wrong = 0;
      for (const [depth, symbol] of symbols.entries()) {
        if (!letters.matches(roots.letterOf(pattern, tag, roots.lengthOf(pattern) - depth), symbol))
          wrong += this.programs[program + depth] & NO_MISMATCH ? Infinity : 1;
      }
      if (wrong <= mismatches) this.push(from, to, ((program + kmers.k) << 3) + wrong);
    }
  }

  /** Stacks each change of each code, by a counting sort. Only then, in order, is the table read. */
  private stackInOrder(sources: SeedSource[]): void {
    const { top } = this;
    const { k, ranges } = this.context.kmers;
    const shift = Math.max(0, 2 * k - SORTED_BITS);
    const next = new Int32Array((1 << SORTED_BITS) + 1).fill(top, 0, 1);
    for (const source of sources) countSeeds(source, shift, next);
    for (let bucket = 1; bucket < next.length; bucket++) next[bucket] += next[bucket - 1];
    this.top = next[1 << SORTED_BITS];
    this.stack = growRows(this.stack, this.top);
    for (const source of sources) placeSeeds(source, shift, next, this.stack);
    lookUp(this.stack.subarray(top, this.top), ranges);
  }

  /** Lends the sieve the top of the stack, and takes back what it leaves. */
  private sift(table: BaseTable, take: TakeNode): void {
    const { roots, matches, mismatches } = this.context;
    const { first, count } = this;
    const room = new Room(table);
    const programs = room.bytes(count * PROGRAM_LENGTH);
    const turns = room.words(count).fill(0);
    const nodes = room.words(2 * SEED_WORDS * SIEVE_LANES + 1);
    const passed = room.words(SEED_WORDS * (PASSED_PER_SIFT + SIEVE_LANES));
    // Each node that is expanded adds three at most.
    const stack = room.words(SEED_WORDS * (SEEDS_PER_SIFT + 3 * NODES_PER_SIFT + 1));
    const lent = this.pop(SEEDS_PER_SIFT);
    programs.set(this.programs.subarray(0, programs.length));
    stack.set(lent);
    const { ranks, kernels } = table;
    const sieve = {
      ranks,
      programs,
      mismatches,
      stack,
      top: lent.length,
      passed,
      passedWords: 0,
      nodes,
      turns,
    };
    kernels.sift(sieve, NODES_PER_SIFT, SEED_WORDS * PASSED_PER_SIFT);
    this.stack = growRows(this.stack, this.top + sieve.top);
    this.stack.set(stack.subarray(0, sieve.top), this.top);
    this.openRows += rowsOf(this.stack.subarray(this.top, this.top + sieve.top));
    this.top += sieve.top;
    this.pass(passed.subarray(0, sieve.passedWords), take);
    for (let own = 0; own < count; own++) {
      if (turns[own] === 0 || matches.takeTurn(roots.patternOf(first + own), turns[own])) continue;
      // Its nodes now have no children.
      this.programs.fill(NO_MISMATCH, own * PROGRAM_LENGTH, (own + 1) * PROGRAM_LENGTH);
    }
  }

  private pass(nodes: Rows | Int32Array, take: TakeNode): void {
    for (let at = 0; at < nodes.length; at += SEED_WORDS) {
      if (nodes[at] === nodes[at + 1]) continue;
      const state = nodes[at + 2];
      const place = (state & ~ONLY_RARE) >>> 3;
      const root = this.first + Math.floor(place / PROGRAM_LENGTH);
      take(nodes[at], nodes[at + 1], root, place % PROGRAM_LENGTH, state & 7, state >= ONLY_RARE);
    }
  }

  private push(from: number, to: number, state: number): void {
    this.stack = growRows(this.stack, this.top + SEED_WORDS);
    this.stack[this.top++] = from;
    this.stack[this.top++] = to;
    this.stack[this.top++] = state;
  }

  /** A view of up to `count` nodes, until the next is pushed. */
  private pop(count: number): Rows {
    const nodes = this.stack.subarray(Math.max(0, this.top - SEED_WORDS * count), this.top);
    this.top -= nodes.length;
    this.openRows -= rowsOf(nodes);
    return nodes;
  }
}

function rowsOf(nodes: Rows): number {
  let rows = 0;
  for (let at = 0; at < nodes.length; at += SEED_WORDS) rows += nodes[at + 1] - nodes[at];
  return rows;
}
