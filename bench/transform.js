import assert from "node:assert/strict";
import { divsufsort } from "./peers/divsufsort.js";
import { atMost, fixed, median, megabytes, note, summarize } from "./report.js";

/** Times `client.bbwt` and then `client.inverseBbwt` of its result, each in a fresh browser, and checks both. */
async function thereAndBack(browser, input, withInverse) {
  const { forward, resultPath } = await browser.withTab([input.path], async (tab) => {
    const forward = await tab.measure(({ client, file }) => client.bbwt(file));
    if (input.bbwtSha256) {
      assert.equal(
        await tab.run(({ sha256, result }) => sha256(result)),
        input.bbwtSha256,
        `BBWT of ${input.name}`,
      );
    }
    if (withInverse) return { forward, resultPath: await tab.saveResult() };
    const isSame = await tab.run(async ({ client, file, result, sameBytes }) =>
      sameBytes(await client.inverseBbwt(result), file),
    );
    assert(isSame, `The round trip of ${input.name} gave other bytes`);
    return { forward };
  });
  if (!withInverse) return { forward };

  return browser.withTab([resultPath, input.path], async (tab) => {
    const inverse = await tab.measure(({ client, file }) => client.inverseBbwt(file));
    const isSame = await tab.run(({ files, result, sameBytes }) => sameBytes(result, files[1]));
    assert(isSame, `The round trip of ${input.name} gave other bytes`);
    return { forward, inverse };
  });
}

/**
 * Runs libdivsufsort and each browser in turns. Gives an entry for each browser:
 * `{ forward, inverse }`, each of them `{ seconds, memory, peerSeconds }`.
 */
export async function compareWithPeer(input, { browsers, runs }, { withInverse = false } = {}) {
  const peer = [];
  const ours = browsers.map(() => []);
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    peer.push(divsufsort(input.path, { withInverse }));
    for (const [index, browser] of browsers.entries()) {
      ours[index].push(await thereAndBack(browser, input, withInverse));
    }
  }
  const summary = (samples, direction) => ({
    ...summarize(samples.map((sample) => sample[direction])),
    peerSeconds: median(peer.map((sample) => sample[direction])),
  });
  return ours.map((samples) => ({
    forward: summary(samples, "forward"),
    inverse: withInverse ? summary(samples, "inverse") : undefined,
  }));
}

/** The usual table row for one call beside its peer. */
export function peerRow(input, { seconds, memory, peerSeconds }, target, peerName = "divbwt") {
  return {
    input: input.name,
    MB: megabytes(input.size),
    seconds: fixed(seconds),
    [`${peerName}, seconds`]: fixed(peerSeconds),
    ratio: atMost(seconds / peerSeconds, target),
    "peak MB": megabytes(memory),
    "memory per byte": fixed(memory / input.size),
  };
}
