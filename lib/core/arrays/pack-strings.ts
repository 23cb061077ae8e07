import { classOf, wrongType } from "../../contract/arguments.ts";
import { PackedBuilder } from "../../memory/packed-builder.ts";
import type { Collection } from "./symbols.ts";

/** Lays strings end to end. Each is copied as it comes, so an iterator may reuse its buffer. */
export function packStrings(strings: Iterable<Uint8Array>): Collection<Uint8Array> {
  if (typeof strings?.[Symbol.iterator] !== "function" || ArrayBuffer.isView(strings)) {
    throw wrongType("strings", "an iterable of Uint8Arrays", strings);
  }
  const packed = new PackedBuilder();
  for (const string of strings) {
    if (!(string instanceof Uint8Array) && classOf(string) !== "Uint8Array") {
      throw wrongType(`strings[${packed.count}]`, "a Uint8Array", string);
    }
    packed.add(string);
  }
  return packed.take();
}
