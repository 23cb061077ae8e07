import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { cachePath } from "../inputs/cache.js";
import { note } from "../report.js";

/** The prefix of bwa's index of a FASTA file, built with its defaults when it is first needed. */
export function bwaIndexOf(fasta) {
  if (spawnSync("bwa").error) throw new Error("This needs bwa: `apt-get install bwa`.");
  const folder = cachePath("peers", `bwa-${basename(fasta)}`);
  if (!existsSync(folder)) {
    note("building bwa's index");
    const partial = mkdtempSync(`${folder}-`);
    execFileSync("bwa", ["index", "-p", join(partial, "index"), fasta], { stdio: "pipe" });
    renameSync(partial, folder);
  }
  return join(folder, "index");
}

/**
 * The SMEMs of at least 19 bases of the reads in a file, with their places if those are at most 20:
 * `{ seconds, mems }`. The time of a run with no reads, which is that of loading the index, is taken off.
 * An SMEM is `"read,start,end,count"`, with the read's number.
 */
export function fastmap(fasta, reads) {
  const output = cachePath("peers", `bwa-${process.pid}.out`);
  const index = bwaIndexOf(fasta);
  const timed = (input) => {
    const file = openSync(output, "w");
    const start = performance.now();
    execFileSync("bwa", ["fastmap", "-l", "19", "-w", "20", index, input], {
      stdio: ["ignore", file, "pipe"],
    });
    closeSync(file);
    return (performance.now() - start) / 1000;
  };
  const loading = Math.min(timed("/dev/null"), timed("/dev/null"));
  const seconds = Math.max(0, timed(reads) - loading);
  const mems = [];
  let read = -1;
  for (const line of readFileSync(output, "latin1").split("\n")) {
    const [kind, start, end, count] = line.split("\t", 4);
    if (kind === "SQ") read++;
    else if (kind === "EM") mems.push(`${read},${start},${end},${count}`);
  }
  rmSync(output);
  return { seconds, mems };
}
