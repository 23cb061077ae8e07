import { checkObject, classOf, wrongType } from "../contract/arguments.ts";
import { BbwtError } from "../contract/errors.ts";
import type { Bytes } from "../contract/types.ts";
import { allocate } from "../memory/allocate.ts";
import { copyOfNumbers } from "./sources.ts";

/** An eBWT as the two files that the native tool cais writes. */
export interface CaisFiles {
  /** The `.ebwt` file: the bytes of the transform, not copied. */
  ebwt: Bytes;
  /** The `.ei` file: the row of each sequence that is not empty, ascending, as little-endian uint32. */
  ei: Bytes;
}

/** Turns the result of `ebwt` into the files that cais writes. */
export function toCaisFiles(result: { bytes: Bytes; rows: Uint32Array; lengths: Uint32Array }): CaisFiles {
  checkObject(result, "result");
  const { bytes, lengths } = result;
  if (classOf(bytes) !== "Uint8Array") throw wrongType("bytes", "a Uint8Array", bytes);
  if (classOf(lengths) !== "Uint32Array") throw wrongType("lengths", "a Uint32Array", lengths);
  const rows = copyOfNumbers(result.rows, "rows");
  if (rows.length !== lengths.length) {
    throw new BbwtError(
      "invalid-input",
      `There are ${rows.length} rows but ${lengths.length} lengths. Pass the result of ebwt() as it is.`,
    );
  }

  let count = 0;
  for (let index = 0; index < rows.length; index++) if (lengths[index] > 0) rows[count++] = rows[index];
  const ascending = rows.subarray(0, count).sort();
  const ei = allocate(Uint8Array, 4 * count);
  const view = new DataView(ei.buffer);
  for (let index = 0; index < count; index++) view.setUint32(4 * index, ascending[index], true);
  return { ebwt: bytes, ei };
}
