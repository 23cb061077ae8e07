// Calls that wait for their source or their reader, beside the other calls of a client with two workers.
import assert from "node:assert/strict";
import { standardInput } from "../inputs/standard.js";
import { atMost, megabytes, printTable, summarize } from "../report.js";

const SILENT_STREAMS = 1000;
const SLOW = { readers: 24, bytesPerSecond: 200_000, seconds: 5, memoryLimit: 2 ** 28 };
/** What the browser may take for the workers themselves. */
const WORKERS_BYTES = 2 ** 26;

export const inputs = ["random"];

/** Runs in the page. The small call is made at once, while the others are still starting. */
async function behindSilentStreams(_, count) {
  const client = (await import("/dist/index.js")).createClient({ workers: 2 });
  for (let call = 0; call < count; call++) client.compress(new ReadableStream()).catch(() => {});
  return client.bbwt("banana");
}

/** Runs in the page. Once all have their first block, they read slowly for a while, and then to the end. */
async function readSlowly({ file }, { readers, bytesPerSecond, seconds, memoryLimit }) {
  const client = (await import("/dist/index.js")).createClient({ workers: 2, memoryLimit });
  let [started, slowUntil] = [0, Infinity];
  const read = async () => {
    let size = 0;
    for await (const { length } of client.stream.compress(file)) {
      if (size < 100 && length > 100 && ++started === readers) slowUntil = performance.now() + 1000 * seconds;
      size += length;
      if (performance.now() < slowUntil)
        await new Promise((done) => setTimeout(done, (1000 * length) / bytesPerSecond));
    }
    return size;
  };
  return Promise.all(Array.from({ length: readers }, read));
}

export async function run({ browsers, runs, scale }) {
  const input = standardInput("random", scale);
  for (const browser of browsers) {
    const small = [];
    for (let run = 0; run < runs; run++) {
      small.push(await browser.withTab([], (tab) => tab.measure(behindSilentStreams, SILENT_STREAMS)));
    }
    const { memory } = await browser.withTab([input.path], async (tab) => {
      const sample = await tab.measure(readSlowly, SLOW);
      assert.ok((await tab.run(({ result }) => result)).every((size) => size > input.size));
      return sample;
    });
    printTable(`Calls that wait, in ${browser.title}`, [
      {
        [`a small call behind ${SILENT_STREAMS} silent streams, seconds`]: atMost(
          summarize(small).seconds,
          1,
        ),
        [`peak MB of ${SLOW.readers} slow readers`]: megabytes(memory),
        "÷ the limit and the workers' own share": atMost(memory / (SLOW.memoryLimit + WORKERS_BYTES), 1),
      },
    ]);
  }
}
