// The queries of a sequence index, written from their definitions as plain scans of strings.

import { MINUS_STRAND } from "../../../lib/contract/queries.ts";

const CODES = { R: "AG", Y: "CT", K: "GT", M: "AC", S: "CG", W: "AT" };
const BASES_OF = { ...CODES, B: "CGT", D: "AGT", H: "ACT", V: "ACG", N: "ACGT" };
const PAIRS = ["AT", "CG", "RY", "KM", "SS", "WW", "BV", "DH", "NN", "UA"];

const isLower = (letter: string) => letter !== letter.toUpperCase();

function complement(letter: string) {
  const upper = letter.toUpperCase();
  const pair = PAIRS.find((pair) => pair.includes(upper)) as string;
  const other = pair[1 - pair.indexOf(upper)];
  return isLower(letter) ? other.toLowerCase() : other;
}

export const otherStrand = (letters: string) => [...letters].reverse().map(complement).join("");

/** U is T. A code matches each code that stands for no other base than it does. */
function matches(letter: string, held: string, { iupac = false, ignoreCase = false }) {
  if (!ignoreCase && isLower(letter) !== isLower(held)) return false;
  const [a, b] = [letter, held].map((one) => one.toUpperCase().replace("U", "T"));
  return a === b || (iupac && [...(BASES_OF[b] ?? b)].every((base) => (BASES_OF[a] ?? a).includes(base)));
}

/** `{ sequence, offset, tag }` for each hit of one pattern, in order. */
export function scanFor(records: string[], circular: boolean, pattern: string, options) {
  const { bothStrands, mismatches = 0, exact = [0, 0] } = options;
  const isExact = new Set([...Array(pattern.length).keys()].slice(...exact));
  const held = [...new Set(records.join(""))];
  // For each letter on each strand: whether it may differ, and the letters that it matches.
  const strands = [pattern, ...(bothStrands ? [otherStrand(pattern)] : [])].map((letters, strand) =>
    Array.from(letters, (letter, at) => ({
      cost: isExact.has(strand ? pattern.length - 1 - at : at) ? Infinity : 1,
      alike: held.filter((symbol) => matches(letter, symbol, options)).join(""),
    })),
  );
  const hits: { sequence: number; offset: number; tag: number }[] = [];
  for (const [sequence, record] of records.entries()) {
    for (let offset = 0; offset < (circular ? record.length : record.length - pattern.length + 1); offset++) {
      for (const [strand, letters] of strands.entries()) {
        let wrong = 0;
        for (let at = 0; at < letters.length && wrong <= mismatches; at++)
          if (!letters[at].alike.includes(record[(offset + at) % record.length])) wrong += letters[at].cost;
        if (wrong <= mismatches) hits.push({ sequence, offset, tag: wrong + strand * MINUS_STRAND });
      }
    }
  }
  return hits;
}

/** For each position of a read, the length of the longest part from there that occurs. N matches nothing. */
export function longestMatches(
  records: string[],
  circular: boolean,
  read: string,
  { bothStrands, ignoreCase },
) {
  const plain = (letters: string) =>
    (ignoreCase ? letters.toUpperCase() : letters).replaceAll("U", "T").replaceAll("u", "t");
  const unrolled = records.map((record) =>
    plain(circular && record ? record.repeat(2 + Math.ceil(read.length / record.length)) : record),
  );
  const all = [...unrolled, ...(bothStrands ? unrolled.map(otherStrand) : [])].join("$").replace(/n/gi, "$");
  let length = 0;
  return Array.from(read, (_, start) => {
    length = Math.max(0, length - 1);
    while (start + length < read.length && all.includes(plain(read.slice(start, start + length + 1))))
      length++;
    return length;
  });
}

/** `[start, end]` of each part of a read that occurs, and lies within no longer such part. */
export function superMaximalMatches(lengths: number[], minLength: number) {
  return lengths.flatMap((length, start) =>
    length >= minLength && !(lengths[start - 1] > length) ? [[start, start + length]] : [],
  );
}

/** `[sequence, offset, strand, length]` for each product of one pair, in order. */
export function productsOf(records: string[], circular: boolean, pair: string[], maxLength: number, options) {
  const sites = pair.map((primer) => scanFor(records, circular, primer, { ...options, bothStrands: true }));
  const products: number[][] = [];
  for (const strand of options.bothStrands ? [0, 1] : [0]) {
    for (const left of sites[strand].filter(({ tag }) => tag < MINUS_STRAND)) {
      for (const right of sites[1 - strand].filter(({ tag }) => tag >= MINUS_STRAND)) {
        if (left.sequence !== right.sequence) continue;
        const least = Math.max(pair[0].length, pair[1].length);
        let length = right.offset + pair[1 - strand].length - left.offset;
        const circle = records[left.sequence].length;
        if (circular) length = least + ((((length - least) % circle) + circle) % circle);
        if (length >= least && length <= maxLength)
          products.push([left.sequence, left.offset, strand, length]);
      }
    }
  }
  return products.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || a[3] - b[3]);
}
