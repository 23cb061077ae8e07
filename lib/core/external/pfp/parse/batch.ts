/** The part of parsing that needs nothing but a batch of letters, so that any worker can do it. */
import type { Packed } from "../../../../contract/lists.ts";
import type { Bytes } from "../../../../contract/types.ts";
import { allocate } from "../../../../memory/allocate.ts";
import { Growing } from "../../../arrays/growing.ts";
import { startOf, viewOf } from "../../../arrays/symbols.ts";
import { OVERRUN } from "../../../runtime/portable.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { Dictionary, newScan } from "./dictionary.ts";
import { CHUNK_BYTES, type Level } from "./level.ts";
import { thresholdFor } from "./parse.ts";
import { nextTrigger, WINDOW_BYTES } from "./phrases.kernel.ts";

/** A dictionary takes up to 13 bytes and an entry for each letter, but hardly ever more than 2. */
const HEAP_PER_LETTER = 8;
const FIXED_HEAP_BYTES = 1 << 22;

/** Letters, and where records end among them. That cuts it into *parts*, of which the first and the last may not be whole records. */
export interface Batch extends Packed {
  phraseLength: number;
}

/** A batch, with the phrases that lie within its parts. */
export interface ParsedBatch extends Batch {
  /** The distinct phrases, with room for `OVERRUN` after the last. */
  phrases: Packed;
  tokens: Int32Array<ArrayBuffer>;
  /** For each part: where its first and its last trigger start, and where its tokens end. */
  cuts: Uint32Array<ArrayBuffer>;
}

/** The result holds the batch's own arrays. */
export function parseBatch(batch: Batch, outer: Workspace): ParsedBatch {
  const { bytes, ends } = batch;
  const heapBytes =
    bytes.length < outer.tuning.wasmFrom ? 0 : FIXED_HEAP_BYTES + HEAP_PER_LETTER * bytes.length;
  return outer.withHeap(heapBytes, (workspace) => {
    const text = workspace.allocate(Uint8Array, bytes.length + OVERRUN);
    text.set(bytes);
    const scan = { ...newScan(1, thresholdFor(batch.phraseLength)), text: viewOf(text) };
    const dictionary = new Dictionary(workspace);
    const tokens = new Growing<Int32Array>(Int32Array, workspace);
    const cuts = allocate(Uint32Array, 3 * (ends.length + 1));
    for (let part = 0; part <= ends.length; part++) {
      const end = ends[part] ?? bytes.length;
      scan.to = end;
      cuts[3 * part] = scan.from = nextTrigger(scan, startOf(ends, part));
      scan.untested = scan.from + 1;
      while (scan.untested <= end - WINDOW_BYTES) {
        scan.to = Math.min(end, scan.untested + CHUNK_BYTES);
        dictionary.cut(scan);
        tokens.append(scan.tokens.subarray(0, scan.tokenCount));
      }
      cuts[3 * part + 1] = scan.from;
      cuts[3 * part + 2] = tokens.length;
    }
    const phrases = {
      bytes: dictionary.bytes.slice(0, dictionary.byteLength + OVERRUN) as Bytes,
      ends: dictionary.starts.slice(1, dictionary.count + 1),
    };
    return { ...batch, phrases, tokens: tokens.used.slice(), cuts };
  });
}

/** Adds the batch's phrases to those of `level`, and renumbers its tokens to suit. */
export function mergePhrases({ phrases, tokens }: ParsedBatch, level: Level): void {
  const view = viewOf(phrases.bytes);
  const entries = phrases.ends.map((end, entry) => {
    const start = startOf(phrases.ends, entry);
    return level.intern(view, start, end - start);
  });
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token >= 0) tokens[at] = entries[token];
    else tokens[at++] = ~entries[~token];
  }
}
