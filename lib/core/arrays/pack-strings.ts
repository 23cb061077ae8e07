import { classOf, wrongType } from "../../contract/arguments.ts";
import { checkLength } from "../../contract/limits.ts";
import { allocate } from "../../memory/allocate.ts";
import { grow } from "../../memory/arrays.ts";
import type { Collection } from "./symbols.ts";

/** Lays strings end to end. Each is copied as it comes, so an iterator may reuse its buffer. */
export function packStrings(strings: Iterable<Uint8Array>): Collection<Uint8Array> {
  if (typeof strings?.[Symbol.iterator] !== "function" || ArrayBuffer.isView(strings)) {
    throw wrongType("strings", "an iterable of Uint8Arrays", strings);
  }
  let bytes = allocate(Uint8Array, 256);
  let ends = allocate(Uint32Array, 16);
  let length = 0;
  let count = 0;
  for (const string of strings) {
    if (!(string instanceof Uint8Array) && classOf(string) !== "Uint8Array") {
      throw wrongType(`strings[${count}]`, "a Uint8Array", string);
    }
    const end = length + string.length;
    checkLength(Math.max(end, count + 1));
    bytes = grow(bytes, end);
    ends = grow(ends, count + 1);
    bytes.set(string, length);
    length = end;
    ends[count++] = end;
  }
  return { bytes: bytes.subarray(0, length), ends: ends.subarray(0, count) };
}
