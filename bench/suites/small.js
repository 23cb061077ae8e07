// The cost of a warm call on 1 KB, from the page to the worker and back.
import assert from "node:assert/strict";
import { withEarlier } from "../earlier.js";
import { bytesOf, sizedInput } from "../inputs/cache.js";
import { standardInput } from "../inputs/standard.js";
import { atMost, median, printTable } from "../report.js";

const SIZE = 1000;
const CALLS = 500;
const TARGET_MILLISECONDS = 1;

export const inputs = ["english", "dna", "random"];

/** The mean of many calls, because a page's clock is too coarse for one. */
async function millisecondsPerCall(tab, operation, source) {
  const repeat = async ({ client, file, bytes }, { operation, source, calls }) => {
    for (let call = 0; call < calls; call++) await client[operation](source === "File" ? file : bytes);
  };
  const { seconds } = await tab.measure(repeat, { operation, source, calls: CALLS });
  return (1000 * seconds) / CALLS;
}

async function measureInput(tab, input, runs) {
  const isSame = await tab.run(async (bench) => {
    bench.bytes = new Uint8Array(await bench.file.arrayBuffer());
    return bench.sameBytes(await bench.client.inverseBbwt(await bench.client.bbwt(bench.bytes)), bench.file);
  });
  assert(isSame, `The round trip of ${input.name} gave other bytes`);

  const row = { input: input.name };
  for (const operation of ["bbwt", "inverseBbwt"]) {
    for (const source of ["Uint8Array", "File"]) {
      const times = [];
      for (let run = 0; run <= runs; run++) times.push(await millisecondsPerCall(tab, operation, source));
      // The first run only warms up.
      row[`${operation}(${source}), ms`] = atMost(median(times.slice(1)), TARGET_MILLISECONDS);
    }
  }
  return row;
}

export async function run({ inputs, browsers, runs }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs) {
      const input = sizedInput(name, SIZE, () => bytesOf(standardInput(name)));
      const { earlier, ...row } = await withEarlier(browser, (build) =>
        build.withTab([input.path], (tab) => measureInput(tab, input, runs)),
      );
      rows.push(row);
      if (earlier) rows.push({ ...earlier, input: `${name} at ${browser.earlier.commit}` });
    }
    printTable(`A warm call on ${SIZE} bytes in ${browser.title}`, rows);
  }
}
