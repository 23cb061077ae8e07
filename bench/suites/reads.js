// The super-maximal matches of reads and of contigs, beside bwa fastmap, match for match.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { contigsInput, otherStrainsInput, readsInput } from "../inputs/reads.js";
import { collectionInput } from "../inputs/sequences.js";
import { fastmap } from "../peers/bwa.js";
import { atMost, fixed, median, note, printTable } from "../report.js";

const TARGET = 1;
/** bwa joins its records and replaces N at random, so a few of its matches are not ours. */
const MOST_DIFFERING = 0.01;

/** The genomes and the queries of each. The contigs are those of four strains, which `other-contigs` does not index. */
const WORK = {
  reads: (genomes, scale) => [genomes, readsInput(genomes.letters, scale)],
  contigs: (genomes) => [genomes, contigsInput()],
  "other-contigs": () => [otherStrainsInput(), contigsInput()],
};

export const inputs = Object.keys(WORK);

/** On a newly opened index, so that the time includes making its tables. Reading the queries is timed too. */
async function timeMems(tab, workers) {
  await tab.run(async (bench) => {
    bench.index?.close();
    bench.index = await bench.client.openSequenceIndex(bench.saved);
  });
  const { seconds } = await tab.measure(
    ({ index, files, options }, workers) => index.mems(files[1], { ...options, ...workers }),
    workers,
  );
  await tab.run((bench) => {
    bench.result = Array.from(
      bench.result,
      (mem) => `${mem.query},${mem.start},${mem.end},${mem.count}`,
    ).join("\n");
  });
  return { seconds, mems: readFileSync(await tab.saveResult(), "latin1") };
}

export async function run({ inputs, browsers, runs, scale }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs) {
      const [genomes, queries] = WORK[name](collectionInput("genomes", scale), scale);
      const samples = [];
      await browser.withTab([genomes.path, queries.path], async (tab) => {
        await tab.run(async (bench) => {
          bench.index = await bench.client.indexSequences(bench.file);
          bench.saved = await bench.index.toBlob();
        });
        for (let run = 1; run <= runs; run++) {
          note(`${name}, run ${run} of ${runs}`);
          const [alone, shared] = [await timeMems(tab, { workers: 1 }), await timeMems(tab, {})];
          assert(alone.mems === shared.mems, "The number of workers changes the matches");
          const peer = fastmap(genomes.path, queries.path);
          const [ours, theirs] = [alone.mems.split("\n"), new Set(peer.mems)];
          const common = ours.filter((mem) => theirs.has(mem)).length;
          const differing = Math.max(ours.length, theirs.size) - common;
          assert(differing <= MOST_DIFFERING * ours.length, `${differing} of our matches and bwa's differ`);
          samples.push({
            alone: alone.seconds,
            shared: shared.seconds,
            peer: peer.seconds,
            mems: ours.length,
            differing,
          });
        }
      });
      const middle = (key) => median(samples.map((sample) => sample[key]));
      rows.push({
        queries: name,
        matches: middle("mems"),
        "not bwa's": middle("differing"),
        "mems, one worker, seconds": fixed(middle("alone")),
        "bwa, seconds": fixed(middle("peer")),
        "÷ bwa": atMost(middle("alone") / middle("peer"), TARGET),
        "÷ bwa, all workers": fixed(middle("shared") / middle("peer")),
      });
    }
    printTable(`Super-maximal matches of at least 19 bases in ${browser.title}`, rows);
  }
}
