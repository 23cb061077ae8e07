import { type Ebwt, toCaisFiles } from "bbwt";
import { transfer } from "comlink";
import { toBlob } from "../chores/blobs.ts";

/** An eBWT, with its bulk in blobs. */
export interface Description {
  runs: number;
  shortest: number;
  longest: number;
  rows: Ebwt["rows"];
  lengths: Ebwt["lengths"];
  /** The two files that cais writes. */
  ebwt: Blob;
  ei: Blob;
}

export async function describeCollection(result: Ebwt): Promise<Description> {
  const { bytes, rows, lengths } = result;
  let runs = Math.min(1, bytes.length);
  for (let at = 1; at < bytes.length; at++) if (bytes[at] !== bytes[at - 1]) runs++;

  const files = toCaisFiles(result);
  const description = {
    runs,
    shortest: lengths.reduce((least, length) => Math.min(least, length), bytes.length),
    longest: lengths.reduce((most, length) => Math.max(most, length), 0),
    rows,
    lengths,
    ebwt: await toBlob(files.ebwt),
    ei: await toBlob(files.ei),
  };
  return transfer(description, [...new Set([rows.buffer, lengths.buffer])]);
}
