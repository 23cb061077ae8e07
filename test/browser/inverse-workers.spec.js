// The inverse in one piece, with its walk shared among helpers.

import { expect, test } from "../support/fixtures.js";

/** A helper starts for each 10 MiB. */
const SIZE_FOR = { 2: 10 * 2 ** 20, 4: 30 * 2 ** 20 };

/** Puts the hash of a text of many Lyndon factors on `window`, and its BBWT as `column`. */
function prepare(page, size) {
  return page.evaluate(async (size) => {
    // Versions of one text are sorted quickly. A lower letter before each starts a new factor.
    const version = prose(2 ** 19);
    const text = new Uint8Array(size);
    for (let at = 0, letter = 31; at < size; at += version.length, letter -= 0.5) {
      text.set(version, at);
      text[at] = letter;
    }
    Object.assign(window, { column: core.bbwt(text), wanted: await sha256(text) });
  }, size);
}

test("1, 2 and 4 workers give the text, from a buffer, a blob and the store", async ({
  page,
  browserName,
}) => {
  const most = browserName === "chromium" ? 4 : 2;
  await prepare(page, SIZE_FOR[most]);
  const result = await page.evaluate(async (most) => {
    const { client, workers } = watchedClient();
    const { store } = client;
    const calls = [
      async () => client.inverseBbwt(new Blob([column]), { workers: 1 }),
      async () => {
        await store.inverseBbwt("name", await store.put("name", column), { workers: 2 });
        return store.open("name");
      },
      async () => client.inverseBbwt(column, { workers: most }),
    ];
    const result = [];
    for (const call of calls) {
      const text = await call();
      const running = workers.filter(({ ended }) => !ended).length;
      result.push({ running, same: (await sha256(text)) === wanted });
    }
    client.close();
    return result;
  }, most);
  expect(result).toEqual([1, 2, most].map((running) => ({ running, same: true })));
});

test("a helper that is refused its memory leaves the work to one worker", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The failure is simulated");
  await prepare(page, SIZE_FOR[2]);
  const result = await page.evaluate(async () => {
    const starved =
      workerAfter(`WebAssembly.Memory = class { constructor() { throw new RangeError("Refused"); } };
      for (const name of ["Uint8Array", "Uint32Array", "Int32Array"]) {
        self[name] = new Proxy(self[name], {
          construct(type, args) {
            if (typeof args[0] === "number" && args[0] > 2 ** 23) throw new RangeError("Refused");
            return new type(...args);
          },
        });
      }`);
    const { client, workers } = watchedClient((index) => (index === 1 ? starved : "/dist/worker.js"));
    const text = await client.inverseBbwt(column, { workers: 2 });
    client.close();
    return { started: workers.length, same: (await sha256(text)) === wanted };
  });
  expect(result).toEqual({ started: 2, same: true });
});

for (const [fault, expected] of [
  ["an abort", { name: "AbortError" }],
  ["a killed helper", { code: "worker-failed" }],
  ["a killed worker", { code: "worker-failed" }],
]) {
  test(`${fault} ends all four workers, and leaves the store as it was`, async ({ page }) => {
    const result = await page.evaluate(
      async ([fault, size]) => {
        await client.store.put("name", "old");
        // The last helper never hears of its task, so the call cannot end before the fault.
        const deaf = workerAfter(`addEventListener("message", (event) => event.stopImmediatePropagation())`);
        const { client: own, workers } = watchedClient((index) => (index === 3 ? deaf : "/dist/worker.js"));
        const controller = new AbortController();
        const options = { workers: 4, signal: controller.signal };
        const outcome = failure(own.store.inverseBbwt("name", new Blob([new Uint8Array(size)]), options));
        await until(() => workers[3]?.greeted);
        if (fault === "an abort") controller.abort();
        else workers[fault === "a killed helper" ? 3 : 0].terminate();
        const error = await outcome;
        await until(async () => workers.every(({ ended }) => ended) && (await filesOnDisk()).length === 1);
        const next = latin(await own.inverseBbwt("annbaa"));
        own.close();
        return { error, stored: await storedText("name"), next };
      },
      [fault, SIZE_FOR[4]],
    );
    expect(result).toMatchObject({ error: expected, stored: "old", next: "banana" });
  });
}
