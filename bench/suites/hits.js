// Many patterns on both strands of the genomes, beside bowtie; and the same as single calls made at once.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { bytesOf, cachedInput, scaled } from "../inputs/cache.js";
import { xorshift } from "../inputs/random.js";
import { collectionInput } from "../inputs/sequences.js";
import { bowtie } from "../peers/bowtie.js";
import { atMost, fixed, median, note, printTable } from "../report.js";

const WORK = {
  exact: { count: 200_000, length: 31, mismatches: 0, target: 1 },
  mismatches: { count: 10_000, length: 20, mismatches: 2, target: 1 },
  "three-mismatches": { count: 1000, length: 20, mismatches: 3, target: 1.5 },
  singles: { count: 100_000, length: 31 },
};
const STALL_TARGET_MS = 100;

export const inputs = Object.keys(WORK);

/** A file of patterns, one a line, cut from the genomes at random. They hold only A, C, G and T. */
function patternsInput(letters, { count, length }, scale) {
  const wanted = scaled(count, scale);
  return cachedInput("patterns", `${wanted}x${length}-${letters.size}`, () => {
    const [dna, next, patterns] = [bytesOf(letters), xorshift(), []];
    while (patterns.length < wanted) {
      const start = next() % (dna.length - length);
      const pattern = dna.toString("latin1", start, start + length);
      if (/^[ACGT]+$/.test(pattern)) patterns.push(`${pattern}\n`);
    }
    return Buffer.from(patterns.join(""), "latin1");
  });
}

/** Runs in the page. */
async function readPatterns(bench, at) {
  bench.patterns = (await document.querySelector("input").files[at].text()).trimEnd().split("\n");
}

/** Runs in the page. Leaves the hits as lines, but for places with a letter outside ACGT, which bowtie skips. */
async function listHits(bench) {
  const hits = [...bench.result];
  const places = await Promise.all(
    hits.map(
      (hit) => hit.mismatches && bench.index.extract(hit.sequence, hit.offset, hit.offset + hit.length),
    ),
  );
  bench.result = hits
    .filter((_, at) => !places[at] || /^[ACGT]+$/.test(String.fromCharCode(...places[at])))
    .map(
      ({ pattern, sequence, offset, strand, mismatches }) =>
        `${pattern},${sequence},${offset},${strand},${mismatches}`,
    )
    .join("\n");
}

/** Runs in the page. The longest stall is the longest gap between the ticks of a timer. */
async function locateSingly({ index, patterns }) {
  const start = performance.now();
  let [last, stall] = [start, 0];
  const tick = () => {
    stall = Math.max(stall, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  const lists = await Promise.all(patterns.map((pattern) => index.locate(pattern)));
  tick();
  clearInterval(timer);
  const counts = await index.countAll(patterns);
  return {
    seconds: (last - start) / 1000,
    stall,
    agree: lists.every(({ length }, at) => length === counts[at]),
  };
}

/** On a newly opened index, so that the time includes making its tables. */
async function timeLocateAll(tab, query) {
  await tab.run(async (bench) => {
    bench.index.close();
    bench.index = await bench.client.openSequenceIndex(bench.saved);
  });
  const locateAll = ({ index, patterns, options }, query) =>
    index.locateAll(patterns, { ...options, ...query });
  return (await tab.measure(locateAll, query)).seconds;
}

async function besideBowtie(tab, genomes, patterns, { mismatches }) {
  const sharedSeconds = await timeLocateAll(tab, { mismatches });
  const seconds = await timeLocateAll(tab, { mismatches, workers: 1 });
  await tab.run(listHits);
  const ours = readFileSync(await tab.saveResult(), "latin1").split("\n");
  const peer = bowtie(genomes.path, patterns.path, mismatches);
  assert(ours.sort().join() === peer.hits.map(String).sort().join(), "Our hits and bowtie's differ");
  return { seconds, sharedSeconds, peerSeconds: peer.seconds, hits: ours.length };
}

export async function run({ inputs, browsers, runs, scale }) {
  const genomes = collectionInput("genomes", scale);
  const files = inputs.map((name) => patternsInput(genomes.letters, WORK[name], scale));
  for (const browser of browsers) {
    const samples = Object.fromEntries(inputs.map((name) => [name, []]));
    for (let run = 1; run <= runs; run++) {
      await browser.withTab([genomes.path, ...files.map(({ path }) => path)], async (tab) => {
        await tab.run(async (bench) => {
          bench.index = await bench.client.indexSequences(bench.file);
          bench.saved = await bench.index.toBlob();
        });
        for (const [at, name] of inputs.entries()) {
          note(`${name}, run ${run} of ${runs}`);
          await tab.run(readPatterns, at + 1);
          const sample = await (name === "singles"
            ? tab.run(locateSingly)
            : besideBowtie(tab, genomes, files[at], WORK[name]));
          assert(sample.agree ?? true, "Single calls and countAll disagree");
          samples[name].push(sample);
        }
      });
    }
    const middle = (name, key) => median(samples[name].map((sample) => sample[key]));
    const describe = (name) => ({
      work: name,
      patterns: `${scaled(WORK[name].count, scale)} of ${WORK[name].length}`,
    });
    const aligned = inputs
      .filter((name) => name !== "singles")
      .map((name) => ({
        ...describe(name),
        hits: middle(name, "hits"),
        "locateAll, one worker, seconds": fixed(middle(name, "seconds")),
        "bowtie, seconds": fixed(middle(name, "peerSeconds")),
        "÷ bowtie": atMost(middle(name, "seconds") / middle(name, "peerSeconds"), WORK[name].target),
        "÷ bowtie, all workers": fixed(middle(name, "sharedSeconds") / middle(name, "peerSeconds")),
      }));
    printTable(`Both strands of the genomes in ${browser.title}`, aligned);
    const singles = inputs
      .filter((name) => name === "singles")
      .map((name) => ({
        ...describe(name),
        seconds: fixed(middle(name, "seconds")),
        "longest stall, ms": atMost(middle(name, "stall"), STALL_TARGET_MS),
      }));
    printTable(`Single calls of locate in one Promise.all in ${browser.title}`, singles);
  }
}
