import { bytesOf, cachedInput } from "./cache.js";
import { xorshift } from "./random.js";
import { genomes, standardInput } from "./standard.js";

const READ_LENGTH = 100;

function* cut(letters, length) {
  for (let start = 0; start < letters.length; start += length) yield letters.subarray(start, start + length);
}

function fasta(records, lineLength) {
  const entries = Array.from(records, (letters, index) => {
    const lines = Array.from(cut(letters, lineLength), (line) => line.toString("latin1"));
    return `>record${index + 1}\n${lines.join("\n")}\n`;
  });
  return Buffer.from(entries.join(""), "latin1");
}

/** Cuts the letters where the genomes end, in proportion if the letters are only their start. */
function* cutLikeGenomes(letters) {
  const lengths = genomes().map(({ length }) => length);
  const scale = letters.length / lengths.reduce((sum, length) => sum + length);
  let start = 0;
  for (const length of lengths) {
    yield letters.subarray(Math.round(start * scale), Math.round((start + length) * scale));
    start += length;
  }
}

/** The dna input as FASTA: `reads` of 100, or `genomes` as separate records. `letters` is dna itself. */
export function collectionInput(name, scale) {
  const letters = standardInput("dna", scale);
  const make = () =>
    name === "reads"
      ? fasta(cut(bytesOf(letters), READ_LENGTH), READ_LENGTH)
      : fasta(cutLikeGenomes(bytesOf(letters)), 70);
  return { ...cachedInput(name, letters.size, make), letters };
}

/**
 * FASTA with 5% as many letters as dna: its start as one record, exactly (`copy`) or with one letter
 * in 1,000 redrawn (`strain`); or reads from random places, with one in 100 redrawn (`new-reads`).
 */
export function additionInput(name, scale) {
  const letters = standardInput("dna", scale);
  return cachedInput(name, letters.size, () => {
    const dna = bytesOf(letters);
    const length = Math.ceil(dna.length / 20);
    const next = xorshift();
    const mutated = (start, count, every) =>
      dna
        .subarray(start, start + count)
        .map((letter) => (next() % every ? letter : "ACGT".charCodeAt(next() >>> 30)));
    if (name === "copy") return fasta([dna.subarray(0, length)], 70);
    if (name === "strain") return fasta([mutated(0, length, 1000)], 70);
    const read = () => mutated(next() % (dna.length - READ_LENGTH), READ_LENGTH, 100);
    return fasta(Array.from({ length: Math.ceil(length / READ_LENGTH) }, read), READ_LENGTH);
  });
}

/** Endless simulated reads from dna, a thousand at a time, with Illumina's headers, and qualities that wander and fall. */
export function* simulatedReads() {
  const dna = bytesOf(standardInput("dna"));
  const next = xorshift();
  const qualities = Buffer.alloc(READ_LENGTH);
  for (let read = 1; ; ) {
    let text = "";
    for (const end = read + 1000; read < end; read++) {
      for (let at = 0, score = 38; at < READ_LENGTH; at++) {
        if (next() >>> 30 === 0) score = Math.max(2, 41 - (next() % (4 + (at >> 2))));
        qualities[at] = 33 + score;
      }
      const start = next() % (dna.length - READ_LENGTH);
      const spot = `${1101 + (read >> 16)}:${next() % 30_000}:${1000 + ((read & 0xffff) >> 1)}`;
      text += `@SIM.${read} HS25:7:C4ACXX:1:${spot} 1:N:0:ATCACG\n`;
      text += `${dna.toString("latin1", start, start + READ_LENGTH)}\n+\n${qualities.toString("latin1")}\n`;
    }
    yield Buffer.from(text, "latin1");
  }
}

/** A whole FASTQ file of `thousands` × 1000 reads. */
export function fastqInput(thousands) {
  const input = cachedInput("fastq-reads", thousands * 1000, function* () {
    const batches = simulatedReads();
    for (let batch = 0; batch < thousands; batch++) yield batches.next().value;
  });
  return { ...input, records: thousands * 1000, letters: thousands * 1000 * READ_LENGTH };
}
