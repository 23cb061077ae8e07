// SARS-CoV-2 genomes from BBWT_SHARED, and what a plain scan finds in them.
import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync, readSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { note } from "../report.js";
import { cachedInput, cachePath } from "./cache.js";
import { xorshift } from "./random.js";

export const GENOMES = 102_965;

function wholeSet() {
  const path = cachePath("inputs", `sars-0-${GENOMES}`);
  if (existsSync(path)) return path;
  if (!process.env.BBWT_SHARED) throw new Error("Set BBWT_SHARED to the folder of public test data.");
  const packed = join(process.env.BBWT_SHARED, "data/pangenome/sars-cov-2.fa.zst");
  execFileSync("zstd", ["-dqf", "--long=27", packed, "-o", `${path}.partial`]);
  renameSync(`${path}.partial`, path);
  return path;
}

/** The FASTA of each genome from `first` to before `end`. */
function* genomes(first, end) {
  const file = openSync(wholeSet());
  let rest = Buffer.alloc(0);
  for (let record = 0; record < end; ) {
    const cut = rest.indexOf("\n>") + 1;
    if (cut === 0) {
      const chunk = Buffer.allocUnsafe(1 << 22);
      const length = readSync(file, chunk);
      rest = Buffer.concat([rest, length > 0 ? chunk.subarray(0, length) : Buffer.from(">")]);
      continue;
    }
    if (record++ >= first) yield rest.subarray(0, cut);
    rest = rest.subarray(cut);
  }
  closeSync(file);
}

export const genomesInput = (first, end) => cachedInput("sars", `${first}-${end}`, () => genomes(first, end));

/** The first `count` genomes again, each with two seeded substitutions. */
export function mutatedInput(count) {
  return cachedInput("sars-mutated", count, function* () {
    const next = xorshift();
    for (const fasta of genomes(0, count)) {
      const start = fasta.indexOf("\n") + 1;
      for (const at of [next(), next()].map((random) => start + (random % (fasta.length - start)))) {
        if (fasta[at] > 64) fasta[at] = "ACGT".charCodeAt(next() >>> 30);
      }
      yield fasta;
    }
  });
}

const sha256 = (text) => createHash("sha256").update(text, "latin1").digest("hex");

/**
 * What an index of the inputs must answer, from seqkit's reading of them: for some patterns the hash of their hits on
 * the forward strand, and for every 500th record the hash of its letters.
 */
export async function expectedOf(inputs) {
  const path = cachePath(
    "inputs",
    `expected-${sha256(inputs.map(({ size }) => size).join()).slice(0, 12)}.json`,
  );
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  note("scanning the genomes");
  const seqkit = spawn("seqkit", ["seq", "-u", "-s", "-w", "0", ...inputs.map(({ path }) => path)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const expected = { records: 0, letters: 0, hashes: [], patterns: [] };
  const hits = [];
  for await (const letters of createInterface({ input: seqkit.stdout })) {
    const record = expected.records++;
    expected.letters += letters.length;
    if (record % 500 === 0) expected.hashes.push([record, sha256(letters)]);
    if (record === 0) expected.patterns = [10, 3000, 22_900].map((at) => letters.slice(at, at + 25));
    for (const [number, pattern] of expected.patterns.entries()) {
      hits[number] ??= [];
      for (let at = letters.indexOf(pattern); at >= 0; at = letters.indexOf(pattern, at + 1))
        hits[number].push(record, at);
    }
  }
  expected.hits = hits.map((numbers) => sha256(numbers.join()));
  writeFileSync(path, JSON.stringify(expected));
  return expected;
}
