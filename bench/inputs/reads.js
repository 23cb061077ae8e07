// Queries for the genomes of ragout-examples.
import { bytesOf, cachedInput, scaled } from "./cache.js";
import { debianFiles } from "./debian.js";
import { xorshift } from "./random.js";
import { gunzipFile } from "./standard.js";

const READ_LENGTH = 150;
/** The strains that the package's contigs were assembled from. */
const OWN_STRAINS = /MG1655-K12|SJM180|USA300_FPR3757|H1\./;

const joined = (paths) => paths.flatMap((path) => [gunzipFile(path), Buffer.from("\n")]);

/** The package's contigs of four strains, as FASTA. */
export const contigsInput = () =>
  cachedInput("contigs", "all", () => joined(debianFiles("ragout-examples", /_contigs\.fasta\.gz$/)));

/** Its reference genomes, but for those four. */
export const otherStrainsInput = () =>
  cachedInput("other-strains", "all", () =>
    joined(
      debianFiles("ragout-examples", /\/references\/.*\.fasta\.gz$/).filter(
        (path) => !OWN_STRAINS.test(path),
      ),
    ),
  );

/** FASTQ reads of 150 bases from both strands of `letters`, with one base in 100 wrong. */
export function readsInput(letters, scale) {
  const wanted = scaled(100_000, scale);
  return cachedInput("reads-with-errors", `${wanted}-${letters.size}`, () => {
    const [dna, next, reads] = [bytesOf(letters), xorshift(), []];
    while (reads.length < wanted) {
      const start = next() % (dna.length - READ_LENGTH);
      const bases = Array.from(dna.toString("latin1", start, start + READ_LENGTH), (base) =>
        "ACGT".indexOf(base),
      );
      if (bases.includes(-1)) continue;
      const stranded = next() >>> 31 ? bases : bases.reverse().map((base) => 3 - base);
      const read = stranded
        .map((base) => "ACGT"[next() % 100 ? base : (base + 1 + (next() % 3)) % 4])
        .join("");
      reads.push(`@read${reads.length}\n${read}\n+\n${"I".repeat(READ_LENGTH)}\n`);
    }
    return Buffer.from(reads.join(""), "latin1");
  });
}
