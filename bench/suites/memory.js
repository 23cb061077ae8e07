// The peak memory of each call beside `client.estimate`, on ordinary input and on the worst that is known.
import { untilQuiet } from "../browser/processes.js";
import { scaled, sizedInput } from "../inputs/cache.js";
import { generatedInput } from "../inputs/markov.js";
import { collectionInput } from "../inputs/sequences.js";
import { shapeInput } from "../inputs/shapes.js";
import { atMost, fixed, note, printTable } from "../report.js";
import { estimate } from "../stored.js";

const SIZE = 100e6;

const ofText = {
  "store.bbwt": ({ client, file }) => client.store.bbwt("result", file),
  bbwt: ({ client, file }) => client.bbwt(file),
  inverseBbwt: ({ client, file }) => client.inverseBbwt(file),
  lyndonFactorization: ({ client, file }) => client.lyndonFactorization(file),
  circularSuffixArray: ({ client, file }) => client.circularSuffixArray(file),
  suffixArray: ({ client, file }) => client.suffixArray(file),
  bwt: ({ client, file }) => client.bwt(file),
  stats: ({ client, file }) => client.stats(file),
  index: ({ client, file }) => client.index(file),
  compress: ({ client, file }) => client.compress(file),
  decompress: ({ client, earlier }) => client.decompress(earlier),
  inverseBwt: ({ client, earlier }) => client.inverseBwt(earlier),
};

const ofSequences = {
  inverseEbwt: ({ client, earlier }) => client.inverseEbwt(earlier),
  ebwt: ({ client, file }) => client.ebwt(file),
  conjugateArray: ({ client, file }) => client.conjugateArray(file),
  indexSequences: ({ client, file }) => client.indexSequences(file),
};

/** The calls that undo another one, whose result they take. */
const UNDOES = { decompress: "compress", inverseBwt: "bwt", inverseEbwt: "ebwt" };

async function measureCall(tab, size, operation, call) {
  if (UNDOES[operation]) {
    await tab.run((bench, name) => bench.prepare(name), UNDOES[operation]);
    await untilQuiet();
  }
  const { memory } = await tab.measure(call);
  return { memory, memoryBytes: await estimate(tab, size, operation) };
}

const CASES = {
  english: (scale) => [generatedInput("english", scaled(SIZE, scale)), ofText],
  "one-group": (scale) => [shapeInput("one-group", scaled(SIZE, scale)), ofText],
  "many-names": (scale) => [shapeInput("many-names", scaled(SIZE, scale)), ofText],
  "many-repeats": (scale) => [shapeInput("many-repeats", scaled(SIZE, scale)), ofText],
  "zero-run": (scale) => [
    sizedInput("zero-run", scaled(SIZE, scale), (size) => Buffer.alloc(size).fill(1, size - 1)),
    ofText,
  ],
  reads: (scale) => [collectionInput("reads", scale), ofSequences],
};

export const inputs = Object.keys(CASES);
export const defaultRuns = 1;

export async function run({ inputs, browsers, scale }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs) {
      const [{ path, size }, calls] = CASES[name](scale);
      for (const [operation, call] of Object.entries(calls)) {
        note(`${operation} of ${name}`);
        const { memory, memoryBytes } = await browser.withTab([path], (tab) =>
          measureCall(tab, size, operation, call),
        );
        rows.push({
          input: name,
          call: operation,
          "memory per byte": fixed(memory / size),
          "peak ÷ estimate": atMost(memory / memoryBytes, 1),
        });
      }
    }
    printTable(`Peak memory in ${browser.title}`, rows);
  }
}
