// Adding 5% more letters to a stored eBWT of dna, beside one build of all the records.
import assert from "node:assert/strict";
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

async function appendRow(browser, name, { runs, scale }) {
  const [old, added] = [collectionInput(CASES[name][0], scale), additionInput(CASES[name][1], scale)];
  const paths = [old.path, added.path];
  const rebuilds = [];
  const appends = [];
  await browser.withProfile(async (withTab) => {
    await withTab(paths, (tab) => tab.run(({ client, file }) => client.store.ebwt("old", file)));
    for (let run = 1; run <= runs; run++) {
      note(`${name}, run ${run} of ${runs}`);
      rebuilds.push(await withTab(paths, (tab) => tab.measure(rebuild)));
      await withTab(paths, async (tab) => {
        appends.push(await tab.measure(append));
        assert(await tab.run(isSameFile), `Appending ${name} gave another file than one build`);
      });
    }
  });
  const [rebuilt, appended] = [rebuilds, appends].map(summarize);
  return {
    input: name,
    "stored MB": megabytes(old.letters.size),
    "rebuild, seconds": fixed(rebuilt.seconds),
    "append, seconds": fixed(appended.seconds),
    ratio: atMost(appended.seconds / rebuilt.seconds, RATIO_TARGET),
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
