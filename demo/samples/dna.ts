import type { Random } from "./random.ts";

const BASES = "ACGT";

export function randomGenome(random: Random, length: number): string {
  return Array.from({ length }, () => BASES[random(4)]).join("");
}

/** Redraws about one letter in `rarity`. */
export function mutate(random: Random, sequence: string, rarity: number): string {
  return Array.from(sequence, (base) => (random(rarity) === 0 ? BASES[random(4)] : base)).join("");
}

export function fastaRecord(header: string, letters: string): string {
  return `>${header}\n${letters.replace(/.{1,70}/g, "$&\n")}`;
}

/** FASTA of a family tree: each genome is a changed copy of an earlier one. */
export function strains(random: Random): string[] {
  const genomes = [randomGenome(random, 30_000)];
  while (genomes.length < 40) {
    genomes.push(mutate(random, genomes[random(genomes.length)], 400).slice(random(40)));
  }
  return genomes.map((genome, index) => fastaRecord(`strain-${index + 1} simulated`, genome));
}

/** FASTQ that covers one genome about 40 times, with a few errors. */
export function reads(random: Random): string[] {
  const genome = randomGenome(random, 50_000);
  return Array.from({ length: 20_000 }, (_, index) => {
    const start = random(genome.length - 100);
    return `@read-${index + 1}\n${mutate(random, genome.slice(start, start + 100), 300)}\n+\n${"I".repeat(100)}\n`;
  });
}
