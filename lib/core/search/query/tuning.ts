import { MAX_HITS } from "../../../contract/queries.ts";

/** The thresholds of queries. But for `mostHits`, each setting gives the same answers; tests move them to reach each path. */
export interface QueryTuning {
  /** The most hits in one list of a sequence index. */
  readonly mostHits: number;
  /** The most ranges of rows that a search keeps before it locates them. */
  readonly mostRanges: number;
  /** The most pairs of a pattern and a group that are counted side by side. */
  readonly mostCounters: number;
  /** Queries are cut into parts of at most this many letters, which are searched side by side. */
  readonly partLetters: number;
  /** The matches of about this many letters of queries are gathered, and then sorted. */
  readonly batchLetters: number;
  /** Scales the steps that searches must take before the index makes a table for them. */
  readonly patience: number;
  /** The table of bases takes a byte for each row. An index with more rows does without. */
  readonly mostTableRows: number;
}

export const DEFAULT_QUERY_TUNING: QueryTuning = {
  mostHits: MAX_HITS,
  mostRanges: 1 << 20,
  mostCounters: 1 << 21,
  partLetters: 1 << 17,
  batchLetters: 1 << 24,
  patience: 1,
  mostTableRows: 1 << 27,
};
