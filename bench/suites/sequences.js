// `client.ebwt` of reads and of genomes, beside divbwt on the same letters, and the speed of parsing FASTQ.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { RELEASE, withEarlier } from "../earlier.js";
import { bytesOf, cachedInput, cachePath, scaled } from "../inputs/cache.js";
import { collectionInput, fastqInput } from "../inputs/sequences.js";
import { divsufsort } from "../peers/divsufsort.js";
import { atLeast, atMost, fixed, median, megabytes, note, printTable, summarize } from "../report.js";
import { peerRow } from "../transform.js";

const RATIO_TARGETS = { peer: 1, [RELEASE]: 0.85 };
const MEMORY_TARGET = 7;
const PARSING_TARGET = 200;
const THOUSANDS_OF_READS = 1000;

export const inputs = ["reads", "genomes", "fastq"];

async function measureEbwt(tab, input) {
  const sample = await tab.measure(({ client, file, options }) =>
    client.ebwt(file, { ...options, keepCase: true }),
  );
  const isSame = await tab.run(async ({ client, files, result, sameBytes }) => {
    const strings = await client.inverseEbwt(result);
    return strings.length === result.names.length && sameBytes(strings.bytes, files[1]);
  });
  assert(isSame, `The round trip of ${input.name} gave other letters`);
  return sample;
}

async function ebwtRow(browser, input, { runs, withPeer }) {
  const peer = [];
  const ours = [];
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, run ${run} of ${runs}`);
    if (withPeer) peer.push(divsufsort(input.letters.path).forward);
    const measure = (build) =>
      build.withTab([input.path, input.letters.path], (tab) => measureEbwt(tab, input));
    ours.push(await withEarlier(browser, measure));
  }
  const { size } = input.letters;
  const result = { ...summarize(ours), peerSeconds: median(peer) };
  return {
    ...peerRow(browser, { name: input.name, size }, result, RATIO_TARGETS),
    "memory per byte": atMost(result.memory / size, MEMORY_TARGET),
  };
}

/** No public call only parses, so the reader gets a bundle of its own. */
function bundleReader() {
  const entry = fileURLToPath(new URL("../../lib/formats/sequence-reader.ts", import.meta.url));
  const lib = { entry, formats: ["es"], fileName: "reader" };
  return build({ configFile: false, logLevel: "error", build: { lib, outDir: cachePath("bundles") } });
}

/** Runs in the page. It reads from the disk as the worker does, through one buffer. */
async function parse({ formats, file, bytes }) {
  async function* chunks() {
    const stream = file.stream().getReader({ mode: "byob" });
    for (let buffer = new ArrayBuffer(1 << 22); ; ) {
      const { done, value } = await stream.read(new Uint8Array(buffer));
      if (done) return;
      yield value;
      buffer = value.buffer;
    }
  }
  const reader = new formats.SequenceReader({});
  await reader.addFile(bytes ? [bytes] : chunks());
  return reader.finish().sequences;
}

async function measureParsing(tab, fastq, inMemory) {
  await tab.run(async (bench, inMemory) => {
    bench.formats = await import("/.cache/bench/bundles/reader.js");
    if (inMemory) bench.bytes = new Uint8Array(await bench.file.arrayBuffer());
  }, inMemory);
  const sample = await tab.measure(parse);
  const counts = await tab.run(({ result }) => [result.ends.length, result.bytes.length]);
  assert.deepEqual(counts, [fastq.records, fastq.letters], "Records and letters of the FASTQ file");
  return sample;
}

async function parsingRows(browser, { runs, scale }) {
  const fastq = fastqInput(scaled(THOUSANDS_OF_READS, scale));
  const gzipped = cachedInput("fastq-gzip", fastq.records, () => gzipSync(bytesOf(fastq), { level: 2 }));
  await bundleReader();
  const rows = [];
  for (const { source, path, inMemory, target } of [
    { source: "plain, in memory", path: fastq.path, inMemory: true, target: PARSING_TARGET },
    { source: "plain, on disk", path: fastq.path, target: PARSING_TARGET },
    { source: "gzip, on disk", path: gzipped.path },
  ]) {
    const samples = [];
    for (let run = 1; run <= runs; run++) {
      samples.push(await browser.withTab([path], (tab) => measureParsing(tab, fastq, inMemory)));
    }
    const { seconds, memory } = summarize(samples);
    rows.push({
      source,
      "MB of text": megabytes(fastq.size),
      "MB of text per second": atLeast(fastq.size / 1e6 / seconds, target),
      "memory per letter": fixed(memory / fastq.letters),
    });
  }
  return rows;
}

export async function run(options) {
  for (const browser of options.browsers) {
    const rows = [];
    for (const name of options.inputs.filter((name) => name !== "fastq")) {
      rows.push(await ebwtRow(browser, collectionInput(name, options.scale), options));
    }
    printTable(`ebwt of FASTA in ${browser.title}. Sizes and memory count letters`, rows);
    if (options.inputs.includes("fastq")) {
      printTable(`Parsing FASTQ in ${browser.title}`, await parsingRows(browser, options));
    }
  }
}
