/** The built-in samples: each file's name, and what its button says. */
export const SAMPLE_LABELS = {
  "voyage.txt": "A ship’s diary",
  "server.log": "A server log",
  "fibonacci.txt": "A Fibonacci word",
  "noise.bin": "Random bytes",
  "strains.fasta": "40 related genomes",
  "reads.fastq.gz": "Gzipped reads",
};

export type SampleName = keyof typeof SAMPLE_LABELS;
