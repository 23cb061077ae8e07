// Chores that write a collection as a file.

import { type PackedList, toEbwtFile, toFasta } from "bbwt";
import { whenReadable } from "../chores/blobs.ts";
import type { Description } from "./describe.ts";

/** What is left of a list that has been posted to a worker. The SDK's writers take it as the list. */
type Posted = Pick<PackedList<unknown>, "bytes" | "ends">;

export function toFastaFile(sequences: Posted, names: Posted): Promise<Blob> {
  return whenReadable(toFasta(sequences as PackedList<Uint8Array>, names as PackedList<string>));
}

export async function toCollectionFile(
  { ebwt, rows, lengths }: Pick<Description, "ebwt" | "rows" | "lengths">,
  names: Posted,
): Promise<Blob> {
  const bytes = new Uint8Array(await ebwt.arrayBuffer());
  return whenReadable(toEbwtFile({ bytes, rows, lengths, names: names as PackedList<string> }));
}
