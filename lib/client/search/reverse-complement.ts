import { classOf, wrongType } from "../../contract/arguments.ts";
import { complementsAmong, NUCLEOTIDES } from "../../contract/nucleotides.ts";
import type { Bytes } from "../../contract/types.ts";
import { copyOf } from "../../memory/arrays.ts";
import { firstOutside, quoted, setOf } from "./letters.ts";

let complemented: Uint8Array | undefined;

/**
 * The other strand of some nucleotides, from 5′ to 3′, with each letter in its own case. The complement of A is U
 * where they hold U and no T. A letter that is no IUPAC code, inosine or gap is a `RangeError`.
 */
export function reverseComplement(letters: string): string;
/** The same for bytes, in a new array. */
export function reverseComplement(letters: Uint8Array): Bytes;
export function reverseComplement(letters: string | Uint8Array): string | Bytes {
  if (typeof letters !== "string" && classOf(letters) !== "Uint8Array")
    throw wrongType("letters", "a string or a Uint8Array", letters);
  checkComplement(letters, "letters");
  const bytes = typeof letters === "string" ? new TextEncoder().encode(letters) : copyOf(letters);
  flipStrand(bytes, complementsAmong(bytes));
  return typeof letters === "string" ? new TextDecoder().decode(bytes) : bytes;
}

export function checkComplement(letters: string | Uint8Array, name: string): void {
  complemented ??= setOf(`${NUCLEOTIDES}Ii`);
  const odd = firstOutside(letters, complemented);
  if (odd)
    throw new RangeError(`There is no reverse complement of ${name}, as ${quoted(odd)} is not a nucleotide.`);
}

/** In place. */
export function flipStrand(bytes: Bytes, complements: Uint8Array): Bytes {
  for (let at = 0; at < bytes.length; at++) bytes[at] = complements[bytes[at]];
  return bytes.reverse();
}
