// An index of many SARS-CoV-2 genomes: built under a limit, saved, opened in a new browser, searched, and added to.
import assert from "node:assert/strict";
import { copyFileSync, existsSync } from "node:fs";
import { busyTicks } from "../browser/processes.js";
import { earlierCells, RELEASE, withEarlier } from "../earlier.js";
import { cachePath, scaled } from "../inputs/cache.js";
import { expectedOf, GENOMES, genomesInput, mutatedInput } from "../inputs/pangenome.js";
import { collectionInput } from "../inputs/sequences.js";
import { atMost, fixed, median, megabytes, note, printTable, summarize } from "../report.js";

const MIB = 2 ** 20;
/** What the page's process may take beyond the limit and the open index. */
const ALLOWANCE = 64 * MIB;
const FIRST = 20_000;

/** Limits in MiB and sizes in MB. `slower` is beside the row "first", and `ratio` beside the earlier build with no limit. */
const ROWS = {
  first: { genomes: FIRST, limit: 512, size: 16, ratio: 0.5 },
  all: { genomes: GENOMES, limit: 1024, size: 80, slower: 6 },
  twice: { genomes: GENOMES, limit: 2048, more: mutatedInput },
  // Bacteria at the end make the parse outgrow its memory, or give too many runs. Both get a wavelet tree.
  "late-parse": { genomes: 1000, limit: 128, more: (count) => collectionInput("genomes", count / 2500) },
  "late-runs": { genomes: 1000, limit: 128, more: (count) => collectionInput("genomes", count / 12_500) },
};
/** One genome in this many is new, and the time that adding it may take beside a build from the files. */
const ADDED = { "add-few": [100, 1 / 3], "add-many": [4, 1] };
const QUERY_TARGETS = { "locate a 25-mer": 0.2, "count 100,000 31-mers": 1, "extract a genome": 2 };

export const inputs = [...Object.keys(ROWS), "queries", ...Object.keys(ADDED)];
export const defaultInputs = inputs.filter((name) => !ROWS[name]?.more);
export const defaultRuns = 1;

/** Runs in the page. What `expectedOf` gives, but from the index. */
async function answersOf({ result: index, sha256 }, { patterns, hashes }) {
  const hits = [];
  for (const pattern of patterns) {
    const list = await index.locate(pattern, { strands: "forward", iupac: false });
    hits.push(
      await sha256(new TextEncoder().encode(Array.from(list, (hit) => [hit.sequence, hit.offset]).join())),
    );
  }
  const hashOf = async ([record]) => [
    record,
    await sha256(await index.extract(record, 0, index.lengths[record])),
  ];
  const letters = index.lengths.reduce((sum, length) => sum + length, 0);
  return {
    records: index.lengths.length,
    letters,
    patterns,
    hits,
    hashes: await Promise.all(hashes.map(hashOf)),
  };
}

/** Runs in the page. The milliseconds of each call. No two ask the same. */
async function timeQueries({ result: index }) {
  const exact = { strands: "forward", iupac: false };
  const times = { extract: [], locate: [], count: [] };
  const time = async (kind, call) => {
    const start = performance.now();
    const answer = await call();
    times[kind].push(performance.now() - start);
    return answer;
  };
  const { lengths } = index;
  const genomes = [];
  for (let at = 0; at < 100; at++) {
    const record = Math.floor((at * lengths.length) / 100);
    genomes.push(
      new TextDecoder().decode(await time("extract", () => index.extract(record, 0, lengths[record]))),
    );
  }
  const kmers = (length, step) =>
    genomes.flatMap(
      (letters, at) =>
        letters
          .slice(at)
          .match(new RegExp(`[ACGT]{${length}}`, "g"))
          ?.filter((_, i) => i % step === at % step) ?? [],
    );
  const candidates = kmers(25, 500);
  const counts = await index.countAll(candidates, exact);
  for (const pattern of candidates.filter((_, at) => counts[at] > 0.95 * lengths.length).slice(0, 41)) {
    await time("locate", () => index.locate(pattern, exact));
  }
  const all = [...kmers(31, 1), ...kmers(32, 1).map((kmer) => kmer.slice(1))];
  for (let run = 0; run < 3; run++) {
    const patterns = Array.from(
      { length: 100_000 },
      (_, at) => all[((at + 100_000 * run) * 7919) % all.length],
    );
    await time("count", () => index.countAll(patterns, exact));
  }
  return [times.locate, times.count, times.extract];
}

const build = ({ client, files, options }, limits) => client.indexSequences(files, { ...options, ...limits });

function buildAndReopen(browser, files, limits, expected) {
  return browser.withProfile(async (withTab) => {
    const built = await withTab(
      files.map(({ path }) => path),
      async (tab) => {
        const ticks = busyTicks();
        const sample = { ...(await tab.measure(build, limits)), processor: (busyTicks() - ticks) / 100 };
        const saved = await tab.run(async ({ result }) => ({
          size: (await result.save("sars")).size,
          runs: result.runs,
        }));
        return { ...sample, ...saved };
      },
    );
    note(`building took ${fixed(built.seconds)} s`);
    return withTab([], async (tab) => {
      const opened = await tab.measure(({ client }) => client.openSequenceIndex("sars"));
      assert.deepEqual(await tab.run(answersOf, expected), expected, "The index and a plain scan disagree");
      return { ...built, opened };
    });
  });
}

/** The path of the index file that a build makes of `input`. That of an earlier build takes minutes, and is kept. */
async function indexFileOf(browser, input) {
  const path = cachePath("inputs", `sars-${input.size}-${browser.commit ?? "present"}.index`);
  if (browser.commit && existsSync(path)) return path;
  await browser.withTab([input.path], async (tab) => {
    await tab.measure(async ({ client, file }) => (await client.indexSequences(file)).toBlob());
    copyFileSync(await tab.saveResult(), path);
  });
  return path;
}

async function queryRows(present, { runs, scale }) {
  const input = genomesInput(0, scaled(FIRST, scale));
  const paths = new Map();
  const samples = [];
  for (let run = 1; run <= runs; run++) {
    note(`queries, run ${run} of ${runs}`);
    const sample = await withEarlier(present, async (browser) => {
      if (!paths.has(browser)) paths.set(browser, await indexFileOf(browser, input));
      return browser.withTab([paths.get(browser)], async (tab) => {
        await tab.measure(({ client, file }) => client.openSequenceIndex(file));
        return { times: (await tab.run(timeQueries)).map(median) };
      });
    });
    samples.push(sample);
  }
  const { commit } = present.earlier ?? {};
  return Object.entries(QUERY_TARGETS).map(([query, target], at) => {
    const own = median(samples.map(({ times }) => times[at]));
    const earlier = median(samples.map(({ earlier }) => earlier?.times[at]));
    const ratio = atMost(own / earlier, commit === RELEASE ? target : undefined);
    return {
      query,
      ms: fixed(own),
      ...(commit && { [`${commit}, ms`]: fixed(earlier), [`÷ ${commit}`]: ratio }),
    };
  });
}

async function addingRow(browser, name, { runs, scale }) {
  const [oneIn, target] = ADDED[name];
  const count = scaled(FIRST, scale);
  const cut = count - Math.ceil(count / oneIn);
  const paths = [genomesInput(0, cut).path, genomesInput(cut, count).path];
  const expected = await expectedOf([genomesInput(0, count)]);
  const [rebuilds, additions] = [[], []];
  await browser.withProfile(async (withTab) => {
    await withTab(paths, (tab) =>
      tab.run(async ({ client, file }) => (await client.indexSequences(file)).save("old")),
    );
    for (let run = 1; run <= runs; run++) {
      note(`${name}, run ${run} of ${runs}`);
      rebuilds.push(await withTab(paths, (tab) => tab.measure(build)));
      await withTab(paths, async (tab) => {
        const add = async ({ client, files, options }) =>
          client.indexSequences([await client.store.get("old"), files[1]], options);
        additions.push(await tab.measure(add));
        assert.deepEqual(
          await tab.run(answersOf, expected),
          expected,
          "The grown index and a plain scan disagree",
        );
      });
    }
  });
  const [rebuilt, added] = [rebuilds, additions].map(summarize);
  return {
    "old genomes": cut,
    "new genomes": count - cut,
    "from the files, seconds": fixed(rebuilt.seconds),
    "adding, seconds": fixed(added.seconds),
    ratio: atMost(added.seconds / rebuilt.seconds, Number(fixed(target))),
  };
}

export async function run(options) {
  const { inputs, browsers, runs, scale } = options;
  for (const browser of browsers) {
    const [builds, additions] = [[], []];
    let firstSeconds;
    for (const name of inputs.filter((name) => name in ROWS)) {
      const { genomes, limit, size, ratio, slower, more } = ROWS[name];
      const count = scaled(genomes, scale);
      const files = [genomesInput(0, count), ...(more ? [more(count)] : [])];
      const expected = await expectedOf(files);
      const samples = [];
      for (let run = 1; run <= runs; run++) {
        note(`${name}, run ${run} of ${runs}`);
        const sample = await buildAndReopen(browser, files, { memoryLimit: limit * MIB }, expected);
        const earlier =
          ratio && browser.earlier && (await buildAndReopen(browser.earlier, files, {}, expected));
        samples.push({ ...sample, earlier });
      }
      const { seconds, earlierSeconds, memory } = summarize(samples);
      const opened = summarize(samples.map((sample) => sample.opened));
      if (name === "first") firstSeconds = seconds;
      builds.push({
        genomes: expected.records,
        "M letters": megabytes(expected.letters),
        runs: samples[0].runs,
        "index, MB": atMost(samples[0].size / 1e6, size),
        seconds: fixed(seconds),
        "of processor": fixed(median(samples.map(({ processor }) => processor))),
        "÷ first": atMost(seconds / firstSeconds, slower),
        ...earlierCells(browser, seconds, earlierSeconds, { [RELEASE]: ratio }),
        "limit, MiB": limit,
        "peak MiB": atMost(memory / MIB, Math.round(limit + (ALLOWANCE + opened.memory) / MIB)),
        "opening, seconds": fixed(opened.seconds),
        "opening, MiB": fixed(opened.memory / MIB),
      });
    }
    for (const name of inputs.filter((name) => name in ADDED))
      additions.push(await addingRow(browser, name, options));
    printTable(`Indexing a pangenome in ${browser.title}`, builds);
    if (inputs.includes("queries"))
      printTable(`Its queries in ${browser.title}`, await queryRows(browser, options));
    printTable(`Adding to it in ${browser.title}`, additions);
  }
}
