import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { cachePath } from "../inputs/cache.js";
import { note } from "../report.js";

/** The prefix of bowtie's index of a FASTA file, built with its defaults when it is first needed. */
function indexOf(fasta) {
  if (spawnSync("bowtie", ["--version"]).error)
    throw new Error("This needs bowtie: `apt-get install bowtie`.");
  const folder = cachePath("peers", `bowtie-${basename(fasta)}`);
  if (!existsSync(folder)) {
    note("building bowtie's index");
    const partial = mkdtempSync(`${folder}-`);
    execFileSync("bowtie-build", ["-q", fasta, join(partial, "index")]);
    renameSync(partial, folder);
  }
  return join(folder, "index");
}

/**
 * All hits of the patterns in a file of lines, on both strands and one thread: `{ seconds, hits }`. The time
 * of a run with one pattern, which is that of loading the index, is taken off. A hit is
 * `[pattern, record, offset, strand, mismatches]`, as strings.
 */
export function bowtie(fasta, patterns, mismatches) {
  const output = cachePath("peers", `bowtie-${process.pid}.out`);
  const flags = [
    "-p",
    "1",
    "-r",
    "-a",
    "-v",
    `${mismatches}`,
    "--refidx",
    "--suppress",
    "5,6,7",
    "-x",
    indexOf(fasta),
  ];
  const timed = (...more) => {
    const start = performance.now();
    execFileSync("bowtie", [...flags, ...more, patterns, output], { stdio: "pipe" });
    return (performance.now() - start) / 1000;
  };
  const loading = Math.min(timed("-u", "1"), timed("-u", "1"));
  const seconds = Math.max(0, timed() - loading);
  const lines = readFileSync(output, "latin1").split("\n").filter(Boolean);
  rmSync(output);
  const hits = lines.map((line) => {
    const [pattern, strand, record, offset, changes] = line.split("\t");
    return [pattern, record, offset, strand, `${changes.split(">").length - 1}`];
  });
  return { seconds, hits };
}
