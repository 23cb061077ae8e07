import type { Packed } from "../contract/lists.ts";
import type { PackedBuilder } from "../memory/packed-builder.ts";
import { isBlank } from "./scan.ts";

/** What has been read so far, from all files. */
export interface Records {
  readonly sequences: PackedBuilder;
  readonly names: PackedBuilder;
}

/** The items without the blanks at their ends. It overwrites its argument. */
export function trimEnds({ bytes, ends }: Packed): Packed {
  let kept = 0;
  for (let item = 0, start = 0; item < ends.length; item++) {
    let end = ends[item];
    while (end > start && isBlank(bytes[end - 1])) end--;
    if (kept < start) bytes.copyWithin(kept, start, end);
    kept += end - start;
    start = ends[item];
    ends[item] = kept;
  }
  return { bytes: kept < bytes.length ? bytes.slice(0, kept) : bytes, ends };
}
