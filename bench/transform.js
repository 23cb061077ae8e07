import assert from "node:assert/strict";
import { earlierCells, withEarlier } from "./earlier.js";
import { bbwtOf } from "./inputs/transformed.js";
import { divsufsort } from "./peers/divsufsort.js";
import { atMost, fixed, median, megabytes, note, summarize } from "./report.js";

const CALLS = {
  forward: ({ client, file, options }) => client.bbwt(file, options),
  inverse: ({ client, file, options }) => client.inverseBbwt(file, options),
};

/** Times one direction in a fresh browser, and compares every byte of its result with `expected`. */
function measureCall(browser, direction, source, expected) {
  return browser.withTab([source.path, expected.path], async (tab) => {
    const sample = await tab.measure(CALLS[direction]);
    const isSame = await tab.run(({ files, result, sameBytes }) => sameBytes(result, files[1]));
    assert(isSame, `The ${direction} transform of ${source.name} gave other bytes`);
    return sample;
  });
}

/**
 * Runs libdivsufsort and each browser in turns. Gives an entry for each browser, which has
 * `{ seconds, memory, earlierSeconds, peerSeconds }` for each of `directions`: `forward` and `inverse`.
 */
export async function compareWithPeer(input, { browsers, runs, withPeer }, directions = ["forward"]) {
  const transformed = await bbwtOf(input);
  const files = { forward: [input, transformed], inverse: [transformed, input] };
  const peer = [];
  const ours = browsers.map(() => ({ forward: [], inverse: [] }));
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    if (withPeer) peer.push(divsufsort(input.path, { withInverse: directions.includes("inverse") }));
    for (const [index, browser] of browsers.entries()) {
      for (const direction of directions) {
        const measure = (build) => measureCall(build, direction, ...files[direction]);
        ours[index][direction].push(await withEarlier(browser, measure));
      }
    }
  }
  const summary = (samples, direction) => ({
    ...summarize(samples[direction]),
    peerSeconds: median(peer.map((sample) => sample[direction])),
  });
  return ours.map((samples) =>
    Object.fromEntries(directions.map((direction) => [direction, summary(samples, direction)])),
  );
}

/**
 * The usual table row for one call beside its peer and the earlier build. `targets` has the ratio
 * to meet under `peer`, and under the hash of each commit that has one.
 */
export function peerRow(browser, input, result, targets = {}, peerName = "divbwt") {
  const { seconds, memory, earlierSeconds, peerSeconds } = result;
  const peerCells = {
    [`${peerName}, seconds`]: fixed(peerSeconds),
    ratio: atMost(seconds / peerSeconds, targets.peer),
  };
  return {
    input: input.name,
    MB: megabytes(input.size),
    seconds: fixed(seconds),
    ...earlierCells(browser, seconds, earlierSeconds, targets),
    ...(Number.isFinite(peerSeconds) ? peerCells : {}),
    "peak MB": megabytes(memory),
    "memory per byte": fixed(memory / input.size),
  };
}
