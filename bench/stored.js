import assert from "node:assert/strict";
import { withEarlier } from "./earlier.js";
import { atMost, fixed, megabytes, note, summarizeCall } from "./report.js";

export const estimate = (tab, size, operation) =>
  tab.run(
    async ({ client }, [size, operation]) => (await client.estimate(size, { operation })).memoryBytes,
    [size, operation],
  );

/** The browser restarts between the two calls, so each has its own idle figure and the result has to last. */
function thereAndBack(browser, input) {
  return browser.withProfile(async (withTab) => {
    const forward = await withTab([input.path], async (tab) => ({
      ...(await tab.measure(({ client, file }) => client.store.bbwt("there", file))),
      estimate: await estimate(tab, input.size, "store.bbwt"),
    }));
    note(`store.bbwt took ${fixed(forward.seconds)} s and ${megabytes(forward.memory)} MB`);
    return withTab([input.path], async (tab) => {
      const inverse = await tab.measure(async ({ client }) =>
        client.store.inverseBbwt("back", await client.store.get("there")),
      );
      const isSame = await tab.run(async ({ client, file, sameBytes }) =>
        sameBytes(await client.store.open("back"), file),
      );
      assert(isSame, `The round trip of ${input.name} through the store gave other bytes`);
      return {
        forward,
        inverse: { ...inverse, estimate: await estimate(tab, input.size, "store.inverseBbwt") },
      };
    });
  });
}

/** Times `store.bbwt` and `store.inverseBbwt`: `{ forward, inverse }`, each `{ seconds, memory, estimate }`. */
export async function measureStored(browser, input, runs) {
  const samples = [];
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    samples.push(await withEarlier(browser, (build) => thereAndBack(build, input)));
  }
  const summary = (direction) => ({
    ...summarizeCall(samples, direction),
    estimate: samples[0][direction].estimate,
  });
  return { forward: summary("forward"), inverse: summary("inverse") };
}

export function storedRow(input, { seconds, memory, estimate }, memoryTarget) {
  return {
    input: input.name,
    MB: megabytes(input.size),
    seconds: fixed(seconds),
    "ns per byte": fixed((seconds * 1e9) / input.size),
    "peak MB": megabytes(memory),
    "memory per byte": atMost(memory / input.size, memoryTarget),
    "peak ÷ estimate": atMost(memory / estimate, 1),
  };
}
