// The tables that a busy index of DNA makes, to answer faster. Each is made when the searches that it would
// have shortened have cost as much as making it.

import type { Searchable } from "../common/searchable.ts";
import type { Steps } from "../common/steps.ts";
import { type BaseTable, buildBaseTable } from "./base-table.ts";
import { buildKmerTable, type KmerTable, kFor } from "./kmer-table.ts";
import type { QueryTuning } from "./tuning.ts";

/** A table of bases costs as much as a step for this many rows, and at least as much as this many steps. */
const ROWS_PER_STEP = 32;
const LEAST_STEPS = 1 << 15;
/** It serves only where the bases are this share of the rows. */
const LEAST_BASE_SHARE = 0.8;

export interface Tables {
  readonly kmers: KmerTable;
  readonly bases: BaseTable | undefined;
}

export class LazyTables {
  private readonly index: Searchable;
  private readonly alphabet: number[];
  private readonly isMostlyBases: boolean;
  private kmers: KmerTable | undefined;
  /** A WebAssembly memory cannot be freed at once, so it is left to the collector. */
  private bases: WeakRef<BaseTable> | undefined;
  /** Since the last table was begun. Should a query be dropped half way through that, a later one starts again. */
  private steps = 0;

  /** `alphabet` is what the records hold, commonest first, and `counts` tells how often. */
  constructor(index: Searchable, alphabet: number[], counts: Float64Array) {
    this.index = index;
    this.alphabet = alphabet;
    const bases = alphabet.slice(0, 4).reduce((sum, base) => sum + counts[base], 0);
    this.isMostlyBases = bases >= LEAST_BASE_SHARE * index.length;
  }

  /** The tables for a search of about `steps`. */
  *forSearchOf(steps: number, { patience, mostTableRows }: QueryTuning): Steps<Tables | undefined> {
    const { index, alphabet } = this;
    this.steps += steps;
    const spent = this.steps;
    if (!this.kmers && spent >= patience * 4 ** kFor(index.length)) {
      this.steps = 0;
      this.kmers = yield* buildKmerTable(index, alphabet);
    }
    const { kmers } = this;
    if (!kmers) return undefined;
    let bases = this.bases?.deref();
    if (
      !bases &&
      this.isMostlyBases &&
      index.length <= mostTableRows &&
      spent >= patience * Math.max(LEAST_STEPS, index.length / ROWS_PER_STEP)
    ) {
      this.steps = 0;
      bases = yield* buildBaseTable(index, kmers);
      this.bases = bases && new WeakRef(bases);
    }
    if (bases) this.steps = 0;
    return { kmers, bases };
  }
}
