import { toBlob } from "../chores/blobs.ts";
import { reads, strains } from "./dna.ts";
import type { SampleName } from "./labels.ts";
import { type Random, seededRandom } from "./random.ts";
import { diary, fibonacciWord, serverLog } from "./texts.ts";

const GENERATORS: Record<SampleName, (random: Random) => string[] | Uint8Array<ArrayBuffer>> = {
  "voyage.txt": diary,
  "server.log": serverLog,
  "fibonacci.txt": fibonacciWord,
  "noise.bin": (random) => Uint8Array.from({ length: 1_000_000 }, () => random(256)),
  "strains.fasta": strains,
  "reads.fastq.gz": reads,
};

export async function makeSample(name: SampleName): Promise<File> {
  const content = GENERATORS[name](seededRandom());
  let stream = new Blob([Array.isArray(content) ? content.join("") : content]).stream();
  if (name.endsWith(".gz")) stream = stream.pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return new File([await toBlob(bytes)], name);
}
