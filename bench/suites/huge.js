// Past 2^31: 2.5 GiB through `store.bbwt` and back, byte for byte. It needs about 16 GB of memory.
import { scaled } from "../inputs/cache.js";
import { generatedInput } from "../inputs/markov.js";
import { shapeInput } from "../inputs/shapes.js";
import { printTable } from "../report.js";
import { measureStored, storedRow } from "../stored.js";

const SIZE = 2.5 * 2 ** 30;

const INPUTS = { english: generatedInput, descending: shapeInput };

/** `descending` has the same size, and is quick: it checks reading, writing and the inverse's memory. */
export const inputs = Object.keys(INPUTS);
export const defaultRuns = 1;

export async function run({ inputs, browsers, runs, scale }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs) {
      const input = INPUTS[name](name, scaled(SIZE, scale));
      const { forward, inverse } = await measureStored(browser, input, runs);
      rows.push({ call: "store.bbwt", ...storedRow(input, forward) });
      rows.push({ call: "store.inverseBbwt", ...storedRow(input, inverse) });
    }
    printTable(`There and back in ${browser.title}, with every byte compared`, rows);
  }
}
