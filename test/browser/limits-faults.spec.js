// Whatever ends a call in blocks or sweeps, it settles, the store is as it was, and its scratch files go.

import { expect, test } from "../support/fixtures.js";

const PHASES = [
  ["bbwt", "reading"],
  ["bbwt", "parsing"],
  ["bbwt", "sorting"],
  ["bbwt", "merging"],
  ["inverseBbwt", "inverting"],
  ["inverseBbwt", "writing"],
  ["index", "sorting"],
  ["index", "merging"],
];

/** Starts to replace "name" or to index, from a stream, once for each phase. Each worker hangs in its phase, with its files open; for reading, the stream stalls. */
function startHanging(page, phases) {
  return page.evaluate(async (phases) => {
    await client.store.put("name", "old");
    const text = prose(12 * 2 ** 20);
    const controller = new AbortController();
    const options = { memoryLimit: 2 ** 26, signal: controller.signal, onProgress() {} };
    let hung = 0;
    new BroadcastChannel(namespace).onmessage = () => hung++;
    const writers = phases.map(([call, phase]) => {
      // With a fast clock, every report is posted.
      const hang = `let now = 0;
        performance.now = () => (now += 100);
        const post = postMessage;
        self.postMessage = (message, ...rest) => {
          const [, , phase] = message.argumentList?.map(({ value }) => value) ?? [];
          if (phase !== "${phase}") return post(message, ...rest);
          new BroadcastChannel("${namespace}").postMessage(phase);
          ${HANG};
        }`;
      const stalled = manualStream();
      if (phase === "reading") {
        stalled.push(text);
        stalled.drained().then(() => hung++);
      }
      const source = phase === "reading" ? stalled.stream : new Blob([text]).stream();
      const writer = watchedClient(phase === "reading" ? undefined : workerAfter(hang));
      const result =
        call === "index"
          ? writer.client.index(source, options)
          : writer.client.store[call]("name", source, options);
      return { ...writer, outcome: failure(result) };
    });
    await until(() => hung === phases.length);
    Object.assign(window, { controller, writers });
    return (await scratchOnDisk()).length;
  }, phases);
}

async function expectClean(page) {
  const text = await page.evaluate(async () => {
    const text = await storedText("name");
    await until(async () => (await scratchOnDisk()).length === 0 && (await filesOnDisk()).length === 1);
    return text;
  });
  expect(text).toBe("old");
}

const outcomes = (page) => page.evaluate(() => Promise.all(writers.map(({ outcome }) => outcome)));

test("abort, in each phase", async ({ page }) => {
  expect(await startHanging(page, PHASES)).toBeGreaterThan(PHASES.length);
  await page.evaluate(() => controller.abort());
  expect((await outcomes(page)).map(({ name }) => name)).toEqual(PHASES.map(() => "AbortError"));
  await expectClean(page);
});

// An abort kills the worker too, so only how the client learns of it is left to test.
test("a killed worker: the streams' worker, or that of a job in blocks or sweeps", async ({ page }) => {
  const phases = [PHASES[0], PHASES[2], PHASES[4]];
  await startHanging(page, phases);
  await page.evaluate(() => {
    // The streams' worker is the first to start.
    for (const [at, { workers }] of writers.entries()) workers.at(at === 0 ? 0 : -1).terminate();
  });
  expect((await outcomes(page)).map(({ code }) => code)).toEqual(phases.map(() => "worker-failed"));
  await expectClean(page);
});

test("another tab spares the scratch files of the streams' worker and of a job, and a reload leaves none", async ({
  page,
  openTab,
}) => {
  const count = await startHanging(page, [PHASES[0], PHASES[4]]);
  const other = await openTab();
  expect(
    await other.evaluate(() => client.store.list().then(async () => (await scratchOnDisk()).length)),
  ).toBe(count);
  await other.close();
  await page.reload();
  await expectClean(page);
});

test("a disk that fills up during the work", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The failure is simulated");
  const codes = await page.evaluate(async () => {
    await client.store.put("name", "old");
    const source = new Blob(Array(24).fill(prose(2 ** 20)));
    const codes = [];
    for (const [call, writes] of [
      ["bbwt", 1],
      ["inverseBbwt", 1],
      ["inverseBbwt", 30],
    ]) {
      const { client: own } = watchedClient(
        workerAfter(`let left = ${writes};
          const { write } = FileSystemSyncAccessHandle.prototype;
          FileSystemSyncAccessHandle.prototype.write = function (...args) {
            return left-- > 0 ? write.apply(this, args) : 0;
          }`),
      );
      codes.push((await failure(own.store[call]("name", source, { memoryLimit: 2 ** 26 }))).code);
      own.close();
    }
    return codes;
  });
  expect(codes).toEqual(Array(3).fill("quota-exceeded"));
  await expectClean(page);
});
