/**
 * A query that yields its progress, from 0 to 1, after each short step. Between steps the index may
 * answer other queries, and the rest of this one may be dropped.
 */
export type Steps<T> = Generator<number, T, void>;
