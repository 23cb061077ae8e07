// Past 2^31: 2.5 GiB through `store.bbwt` and back, byte for byte. It needs about 16 GB of memory.
import { scaled } from "../inputs/cache.js";
import { generatedInput } from "../inputs/markov.js";
import { printTable } from "../report.js";
import { measureStored, storedRow } from "../stored.js";

const SIZE = 2.5 * 2 ** 30;

export const inputs = ["english"];
export const defaultRuns = 1;

export async function run({ inputs: [name], browsers, runs, scale }) {
  const input = generatedInput(name, scaled(SIZE, scale));
  for (const browser of browsers) {
    const { forward, inverse } = await measureStored(browser, input, runs);
    printTable(`There and back in ${browser.title}, with every byte compared`, [
      { call: "store.bbwt", ...storedRow(input, forward) },
      { call: "store.inverseBbwt", ...storedRow(input, inverse) },
    ]);
  }
}
