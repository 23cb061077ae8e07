/** One dictionary from those of all parses, and a code for each of its substrings. */
import { countBits } from "../../arrays/bits.ts";
import { sizesToStarts, sum } from "../../arrays/counting.ts";
import { OverBudget } from "../../runtime/budget.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { sortDictionary } from "../name/dictionary.ts";
import { CODE_WORDS } from "./compare.kernel.ts";
import type { Naming } from "./names.kernel.ts";
import type { Parse } from "./parse.ts";
import { BUCKET_SHIFT_FIELD, type Coding, FIRST_BUCKET_FIELD } from "./scan-names.kernel.ts";
import type { Buckets } from "./sort-items.ts";

/** The first `byteLength` bytes of `dictionary` hold `count` distinct substrings, and `begins` has an entry after theirs. */
export type JoinedDictionary = Pick<Naming, "dictionary" | "byteLength" | "count" | "begins" | "frequencies">;

export interface Names extends JoinedDictionary {
  /** For each parse in turn, what each of its numbers is in the whole text. Those of the first stay. */
  numbers: Uint32Array;
  codes: Uint32Array;
  buckets: Buckets;
}

/** A name and a byte share 31 bits of an item. */
const MOST_NAMES = 2 ** 23;
/** About this many buckets keep both their heads and the items of one in the cache. With two more for each byte, they fit 12 bits. */
const BUCKETS = 3500;

export function nameSubstrings(parses: Parse[], workspace: Workspace): Names {
  const { kernels } = workspace;
  const { dictionary, begins, frequencies } = concatenate(parses, workspace);
  const total = frequencies.length;
  const { order, heads } = sortDictionary(dictionary, 256, begins, total, workspace.stage(0, 0.6));
  const count = countBits(heads, workspace) - 1;
  if (count > MOST_NAMES) throw new OverBudget();
  const naming: Naming = {
    dictionary,
    begins,
    frequencies,
    count: 0,
    byteLength: 0,
    names: workspace.allocate(Uint32Array, total),
    nameCount: 0,
    numbers: workspace.allocate(Uint32Array, count),
    occurrences: workspace.allocate(Uint32Array, count + 1),
    byFirstByte: workspace.allocate(Uint32Array, 257),
    codes: workspace.allocate(Uint32Array, count * CODE_WORDS),
  };
  inChunks(total, (from, to) => kernels.assignNames(naming, order, heads, from, to));
  inChunks(total, (from, to) => kernels.numberNames(naming, from, to), workspace.stage(0.6, 0.8).report);
  const { byteLength, names, numbers, occurrences, byFirstByte, codes } = naming;
  begins[count] = byteLength + 1;

  const commonest = kernels.greatest(occurrences, count);
  const isCounted = commonest <= sizesToStarts(occurrences, workspace) * workspace.tuning.wholeNameShare;
  sizesToStarts(byFirstByte, workspace);
  const sizes = makeCodes(
    { codes, numbers, below: occurrences, place: 0 },
    byFirstByte,
    isCounted,
    workspace,
  );
  workspace.release(order, heads, numbers, occurrences, byFirstByte);
  const buckets = { sizes, isCounted };
  return { dictionary, byteLength, count, begins, frequencies, numbers: names, codes, buckets };
}

function concatenate(parses: Parse[], workspace: Workspace): Omit<JoinedDictionary, "byteLength" | "count"> {
  const lengthOf = (key: keyof Parse): number => sum(Uint32Array.from(parses, (parse) => parse[key].length));
  const dictionary = workspace.allocate(Uint8Array, lengthOf("dictionary"));
  const begins = workspace.allocate(Uint32Array, lengthOf("begins") + 1);
  const frequencies = workspace.allocate(Uint32Array, lengthOf("begins"));
  let [first, offset] = [0, 0];
  for (const parse of parses) {
    dictionary.set(parse.dictionary, offset);
    frequencies.set(parse.frequencies, first);
    begins.set(parse.begins, first);
    workspace.kernels.shiftBegins(begins, offset, first, first + parse.begins.length);
    first += parse.begins.length;
    offset += parse.dictionary.length;
  }
  begins[first] = offset + 1;
  return { dictionary, begins, frequencies };
}

/** `firstNames` has, by byte, the first name that starts with it. Returns the sizes of the buckets, if they hold whole names. */
function makeCodes(
  coding: Coding,
  firstNames: Uint32Array,
  hasWholeNames: boolean,
  workspace: Workspace,
): Uint32Array {
  const { kernels } = workspace;
  const { below } = coding;
  const total = below[firstNames[256]];
  const sizes = workspace.allocate(Uint32Array, 2 ** (32 - FIRST_BUCKET_FIELD));
  // `bucketNames` may take one from a bucket's number.
  let bucket = 1;
  for (let symbol = 0; symbol < 256; symbol++) {
    const [from, to] = [firstNames[symbol], firstNames[symbol + 1]];
    if (from === to) continue;
    const bits = 31 - Math.clz32(((BUCKETS * (below[to] - below[from])) / total) | 2);
    const place = hasWholeNames ? 0 : (bucket << FIRST_BUCKET_FIELD) | ((64 - bits) << BUCKET_SHIFT_FIELD);
    kernels.assignCodes({ ...coding, place }, from, to, 0, 0);
    // Two neighbouring buckets of names have more than its limit together.
    if (hasWholeNames)
      bucket = kernels.bucketNames(coding, from, to, sizes, bucket, Math.ceil((2 * total) / BUCKETS));
    else bucket += 1 << bits;
  }
  return sizes;
}
