// The forward transforms in one piece, with ranges of their rows sorted by helpers.

import { expect, test } from "../support/fixtures.js";

/** A helper starts for each 4 MiB. Random bases are not repetitive, so they are sorted by ranges. */
function prepare(page) {
  return page.evaluate(() => {
    let state = 1;
    window.text = new Uint8Array(2 ** 23).map(() => {
      state = (state * 48271) % 2147483647;
      return [65, 67, 71, 84][state & 3];
    });
  });
}

test("every forward transform gives on three workers what it gives on one", async ({ page }) => {
  await prepare(page);
  const result = await page.evaluate(async () => {
    const records = [text.subarray(0, 3e6), text.subarray(3e6)];
    const calls = {
      bbwt: async (client, options) => client.bbwt(new Blob([text]), options),
      async bwt(client, options) {
        const { bytes, primaryIndex } = await client.bwt(text, options);
        return new Blob([bytes, String(primaryIndex)]);
      },
      ebwt: async (client, options) =>
        client.store.open((await client.store.ebwt("e", records, options)).name),
      index: async (client, options) => (await client.index(text, options)).toBlob(),
    };
    const result = {};
    for (const [name, call] of Object.entries(calls)) {
      const { client, workers } = watchedClient();
      const alone = await sha256(await call(client, { workers: 1 }));
      const started = workers.length;
      const same = (await sha256(await call(client, { workers: 3 }))) === alone;
      result[name] = { same, helpers: workers.length - started };
      client.close();
    }
    return result;
  });
  const expected = { same: true, helpers: 2 };
  expect(result).toEqual({ bbwt: expected, bwt: expected, ebwt: expected, index: expected });
});

test("a limit with no room for helpers takes none, and estimate counts them", async ({ page }) => {
  await prepare(page);
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const memoryOf = async (options) => (await client.estimate(text.length, options)).memoryBytes;
    const tight = { workers: 3, memoryLimit: 2 ** 27 };
    const [one, three, limited] = await Promise.all([{ workers: 1 }, { workers: 3 }, tight].map(memoryOf));
    const same = (await sha256(await client.bbwt(text, tight))) === (await sha256(core.bbwt(text)));
    client.close();
    return {
      same,
      started: workers.length,
      isMore: three > one + 12 * text.length,
      isLimited: limited === one,
    };
  });
  expect(result).toEqual({ same: true, started: 1, isMore: true, isLimited: true });
});

test("an abort in the midst of the sort ends the call, and the next one works", async ({ page }) => {
  await prepare(page);
  const result = await page.evaluate(async () => {
    const { client } = watchedClient();
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === "sorting" && controller.abort();
    const error = await failure(client.bbwt(text, { workers: 3, signal: controller.signal, onProgress }));
    const next = latin(await client.bbwt("banana"));
    client.close();
    return { name: error.name, next };
  });
  expect(result).toEqual({ name: "AbortError", next: "annbaa" });
});

test("a repetitive text starts no helper", async ({ page }) => {
  const started = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    await client.bbwt(new Blob(Array(2 ** 11).fill(noise(2 ** 12))), { workers: 3 });
    client.close();
    return workers.length;
  });
  expect(started).toBe(1);
});
