import type { Packed } from "../../../contract/lists.ts";
import type { Queries } from "../../../contract/queries.ts";
import { startOf } from "../../arrays/symbols.ts";

/** The items from `first` to before `end`: a copy, unless that is all of them. */
export function itemsOf(items: Packed, first: number, end: number): Packed {
  const { bytes, ends } = items;
  if (end - first === ends.length) return items;
  const start = startOf(ends, first);
  return {
    bytes: bytes.slice(start, ends[end - 1]),
    ends: ends.subarray(first, end).map((at) => at - start),
  };
}

/** The same for patterns. */
export function someOf(queries: Queries, first: number, end: number): Queries {
  const { patterns, isString, limits } = queries;
  if (end - first === limits.length) return queries;
  return {
    ...queries,
    patterns: itemsOf(patterns, first, end),
    isString: isString.slice(first, end),
    limits: limits.slice(first, end),
  };
}
