// `client.ebwt` of reads and of genomes, beside divbwt on the same letters, and the speed of parsing FASTQ.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { FIRST_RELEASE, withEarlier } from "../earlier.js";
import { bytesOf, cachedInput, cachePath, scaled } from "../inputs/cache.js";
import { collectionInput, fastqInput } from "../inputs/sequences.js";
import { divsufsort } from "../peers/divsufsort.js";
import { atLeast, atMost, fixed, median, megabytes, note, printTable, summarize } from "../report.js";
import { peerRow } from "../transform.js";

const RATIO_TARGETS = { peer: 1, [FIRST_RELEASE]: 0.85 };
const MEMORY_TARGET = 7;
const PARSING_TARGET = 200;
const THOUSANDS_OF_READS = 1000;

const MIB = 2 ** 20;
const LIMIT_MIB = 128;
/** What the page's process may take beyond a limit. */
const ALLOWANCE_MIB = 64;

const COLLECTIONS = ["reads", "genomes"];
export const inputs = [...COLLECTIONS, "limit", "fastq"];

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

/** `store.ebwt` under a limit that one piece would pass twice over. */
async function limitRow(browser, input) {
  note(`${input.name}, under a limit`);
  const { seconds, memory } = await browser.withTab([input.path], async (tab) => {
    const store = ({ client, file }, memoryLimit) => client.store.ebwt("blocks", file, { memoryLimit });
    const sample = await tab.measure(store, LIMIT_MIB * MIB);
    const isSame = await tab.run(async ({ client, file, sameBytes }) => {
      await client.store.ebwt("whole", file);
      return sameBytes(await client.store.open("blocks"), await client.store.open("whole"));
    });
    assert(isSame, `Under a limit, ${input.name} gave another file`);
    return sample;
  });
  return {
    input: input.name,
    seconds: fixed(seconds),
    "peak MiB": atMost(memory / MIB, LIMIT_MIB + ALLOWANCE_MIB),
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
    for (const name of options.inputs.filter((name) => COLLECTIONS.includes(name))) {
      rows.push(await ebwtRow(browser, collectionInput(name, options.scale), options));
    }
    printTable(`ebwt of FASTA in ${browser.title}. Sizes and memory count letters`, rows);
    if (options.inputs.includes("limit")) {
      const limited = [];
      for (const name of COLLECTIONS)
        limited.push(await limitRow(browser, collectionInput(name, options.scale)));
      printTable(`store.ebwt within ${LIMIT_MIB} MiB in ${browser.title}`, limited);
    }
    if (options.inputs.includes("fastq")) {
      printTable(`Parsing FASTQ in ${browser.title}`, await parsingRows(browser, options));
    }
  }
}
