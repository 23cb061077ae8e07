// The files that a collection can be saved as. These run on the calling thread, and need no client.

import { boundOf, checkList, checkObject, classOf, wrongType } from "../../contract/arguments.ts";
import { BbwtError } from "../../contract/errors.ts";
import type { Packed } from "../../contract/lists.ts";
import { checkOptions } from "../../contract/options.ts";
import type { Ebwt } from "../../contract/results.ts";
import type { Bytes } from "../../contract/types.ts";
import { countsOf, EbwtFileWriter, findMisfit } from "../../formats/ebwt-file.ts";
import { writeFasta } from "../../formats/fasta-writer.ts";
import { copyOf } from "../../memory/arrays.ts";
import { PackedBuilder } from "../../memory/packed-builder.ts";
import { copyOfNumbers } from "./sources.ts";

/** The options of `toFasta`. */
export interface FastaOptions {
  /** Letters on each line; 60 if not given. With 0, each sequence takes one line. */
  lineWidth?: number | undefined;
}

/** FASTA of what `inverseEbwt` gives. With no names, or an empty list of them, records are numbered from 0. */
export function toFasta(
  sequences: Iterable<Uint8Array | string>,
  names: Iterable<string> = [],
  options: FastaOptions = {},
): Blob {
  checkOptions(options);
  const { lineWidth = 60 } = options;
  boundOf(lineWidth, "options.lineWidth");
  const letters = packedOf(sequences, "sequences");
  const headers = packedOf(names, "names");
  if (headers.ends.length > 0 && headers.ends.length !== letters.ends.length) {
    throw new RangeError(
      `names must have one name for each of the ${letters.ends.length} sequences, but has ${headers.ends.length}.`,
    );
  }

  const parts: Blob[] = [];
  writeFasta(letters, headers, lineWidth || Infinity, (chunk) => parts.push(new Blob([chunk])));
  return new Blob(parts);
}

/** The result of `ebwt` as the file that `store.ebwt` writes and `openEbwt` reads. */
export function toEbwtFile(result: Ebwt & { names?: Iterable<string> | undefined }): Blob {
  checkArrays(result);
  const { bytes, rows, lengths } = result;
  const names = packedOf(result.names ?? [], "names");
  const file = { bytes, rows, lengths, names, named: names.ends.length > 0 };
  const misfit = findMisfit(file);
  if (misfit) {
    throw new BbwtError("invalid-input", `This is no eBWT: ${misfit}. Pass the result of ebwt() as it is.`);
  }
  const parts: Blob[] = [];
  const writer = new EbwtFileWriter(countsOf(file), (chunk) => parts.push(new Blob([chunk])));
  for (const array of [bytes, rows, lengths, names.ends, names.bytes]) writer.add(array);
  writer.end();
  return new Blob(parts);
}

/** An eBWT as the two files that the native tool cais writes. */
export interface CaisFiles {
  /** The `.ebwt` file: the bytes of the transform, not copied. */
  ebwt: Bytes;
  /** The `.ei` file: the row of each sequence that is not empty, ascending, as little-endian uint32. */
  ei: Bytes;
}

/** Turns the result of `ebwt` into the files that cais writes. */
export function toCaisFiles(result: { bytes: Bytes; rows: Uint32Array; lengths: Uint32Array }): CaisFiles {
  checkArrays(result);
  const { bytes, lengths } = result;
  const rows = copyOfNumbers(result.rows, "rows");
  if (rows.length !== lengths.length) {
    throw new BbwtError(
      "invalid-input",
      `There are ${rows.length} rows but ${lengths.length} lengths. Pass the result of ebwt() as it is.`,
    );
  }

  let count = 0;
  for (let index = 0; index < rows.length; index++) if (lengths[index] > 0) rows[count++] = rows[index];
  return { ebwt: bytes, ei: new Uint8Array(copyOf(rows.subarray(0, count)).sort().buffer) };
}

function checkArrays(result: Record<keyof Ebwt, unknown>): void {
  checkObject(result, "result");
  const { bytes, rows, lengths } = result;
  if (classOf(bytes) !== "Uint8Array") throw wrongType("bytes", "a Uint8Array", bytes);
  if (classOf(rows) !== "Uint32Array") throw wrongType("rows", "a Uint32Array", rows);
  if (classOf(lengths) !== "Uint32Array") throw wrongType("lengths", "a Uint32Array", lengths);
}

/** A packed list is taken as it is, so that names which are not UTF-8 keep their bytes. */
function packedOf(items: unknown, name: string): Packed {
  checkObject(items, name);
  const { bytes, ends } = items as Packed;
  if (classOf(bytes) === "Uint8Array" && classOf(ends) === "Uint32Array") return { bytes, ends };
  checkList(items, name);
  const builder = new PackedBuilder();
  for (const item of items) {
    if (typeof item !== "string" && classOf(item) !== "Uint8Array") {
      throw wrongType(`${name}[${builder.count}]`, "a string or a Uint8Array", item);
    }
    builder.add(item as string | Uint8Array);
  }
  return builder.take();
}
