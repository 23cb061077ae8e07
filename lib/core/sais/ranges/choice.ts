/** Tells from a sample, before any parse, which way a text is sorted fastest. */
import { countBits, createBits } from "../../arrays/bits.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Kernels } from "../../runtime/instance.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { LONG_WINDOW } from "./choice.kernel.ts";

/** What is sorted by ranges: the text of names, the LMS positions, or every position. */
export type Way = "names" | "lms" | "bytes";

/** A part of each stride is read. One byte in 32 shows the repeats that have about as many copies. */
const STRIDE = 1 << 16;
const LONG_SAMPLES = STRIDE / 32;
const SHORT_SAMPLES = STRIDE / 64;

/** With less memory, ordinary text would take too many passes. */
const LEAST_BYTES_PER_BYTE = 5;

/** The ways to try, in turn. There is none for text that is short or repetitive. */
export function chooseWays(text: Uint8Array, workspace: Workspace): Way[] {
  const { kernels, tuning } = workspace;
  if (text.length < tuning.rangesFrom || text.length * LEAST_BYTES_PER_BYTE > tuning.maxHeapBytes) return [];
  if (isRepetitive(text, workspace)) return [];
  const short = variety(text, kernels.sampleShortWindows, SHORT_SAMPLES, workspace);
  if (short >= tuning.bytesVariety) return ["bytes"];
  // The shorter a text, the more varied is its sample, and the less does it cost to try a parse.
  return short >= tuning.lmsVariety * (40e6 / text.length) ** 0.25 ? ["lms"] : ["names", "lms"];
}

/** Whether the paper's sorter is the faster one. It takes a few milliseconds, also with no heap. */
export function isRepetitive(text: Uint8Array, workspace: Workspace): boolean {
  const { kernels, tuning } = workspace;
  // Variety falls as a sample grows, and the texts that sort fastest show in a small one.
  return [LONG_SAMPLES / 16, LONG_SAMPLES].some(
    (samples) => variety(text, kernels.sampleLongWindows, samples, workspace) < tuning.rangesVariety,
  );
}

/** The share of distinct windows among `samples` neighbouring ones from each stride. */
function variety(
  text: Uint8Array,
  sample: Kernels["sampleLongWindows"],
  samples: number,
  workspace: Workspace,
): number {
  const strides = Math.floor((text.length - LONG_WINDOW) / STRIDE);
  if (strides < 1) return 1;
  const seenBits = 31 - Math.clz32(strides * samples);
  const seen = createBits(2 ** seenBits, workspace);
  const view = viewOf(text);
  for (let stride = 0, random = 1; stride < strides; stride++) {
    // Samples at even distances would meet the copies of a repeat always, or never.
    random = (random * 48271) % (2 ** 31 - 1);
    const from = stride * STRIDE + (random % (STRIDE - samples));
    sample(view, from, from + samples, seen, seenBits);
  }
  const filled = countBits(seen, workspace) / 2 ** seenBits;
  workspace.release(seen);
  // Linear counting, which allows for windows that set the same bit.
  return (-(2 ** seenBits) * Math.log1p(-filled)) / (strides * samples);
}
