// Adding 5% more letters to a stored eBWT of dna, beside one build of all the records.
import assert from "node:assert/strict";
import { earlierCells, withEarlier } from "../earlier.js";
import { additionInput, collectionInput } from "../inputs/sequences.js";
import { atMost, fixed, megabytes, note, printTable, summarize } from "../report.js";

const RATIO_TARGET = 0.4;

/** What is stored, and what is added. */
const CASES = {
  genome: ["genomes", "strain"],
  copy: ["genomes", "copy"],
  reads: ["genomes", "new-reads"],
  "reads-to-reads": ["reads", "new-reads"],
};

export const inputs = Object.keys(CASES);

const rebuild = ({ client, files, options }) => client.store.ebwt("rebuilt", files, options);

async function append({ client, files, options }) {
  return client.store.ebwt("appended", [await client.store.get("old"), files[1]], options);
}

async function isSameFile({ client, sameBytes }) {
  return sameBytes(await client.store.open("appended"), await client.store.open("rebuilt"));
}

/** Times both in one profile, each in a fresh browser. The sample is that of appending. */
function measureOnce(browser, paths) {
  return browser.withProfile(async (withTab) => {
    await withTab(paths, (tab) => tab.run(({ client, file }) => client.store.ebwt("old", file)));
    const rebuilt = await withTab(paths, (tab) => tab.measure(rebuild));
    return withTab(paths, async (tab) => {
      const sample = await tab.measure(append);
      assert(await tab.run(isSameFile), "Appending gave another file than one build");
      return { ...sample, rebuilt };
    });
  });
}

async function appendRow(browser, name, { runs, scale }) {
  const [old, added] = [collectionInput(CASES[name][0], scale), additionInput(CASES[name][1], scale)];
  const samples = [];
  for (let run = 1; run <= runs; run++) {
    note(`${name}, run ${run} of ${runs}`);
    samples.push(await withEarlier(browser, (build) => measureOnce(build, [old.path, added.path])));
  }
  const [rebuilt, appended] = [samples.map((sample) => sample.rebuilt), samples].map(summarize);
  return {
    input: name,
    "stored MB": megabytes(old.letters.size),
    "rebuild, seconds": fixed(rebuilt.seconds),
    "append, seconds": fixed(appended.seconds),
    ratio: atMost(appended.seconds / rebuilt.seconds, RATIO_TARGET),
    ...earlierCells(browser, appended.seconds, appended.earlierSeconds),
    "append's memory per letter": fixed(appended.memory / old.letters.size),
  };
}

export async function run(options) {
  for (const browser of options.browsers) {
    const rows = [];
    for (const name of options.inputs) rows.push(await appendRow(browser, name, options));
    printTable(`Appending 5% to a stored eBWT in ${browser.title}`, rows);
  }
}
