// Calls of one client that are made without waiting for each other.

import { expect, test } from "../support/fixtures.js";

test.beforeEach(({ page }) =>
  page.evaluate(async () => {
    window.stored = await client.store.put("a", "old");
    /** Starts a write to "a" whose stream stalls after its first bytes. */
    window.slowPut = (options) => {
      const manual = manualStream();
      manual.push("ban");
      const written = client.store.put("a", manual.stream, options);
      const finish = () => {
        manual.push("ana");
        manual.end();
        return written;
      };
      return { ...manual, written, finish };
    };
    window.skipTime = (milliseconds) => {
      const now = performance.now.bind(performance);
      performance.now = () => now() + milliseconds;
    };
  }),
);

test("the write that was called last wins, without waiting for an earlier one", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const index = await client.index("text");
    const laterWrites = {
      put: () => client.store.put("a", "new"),
      save: () => index.save("a"),
      failed: () => failure(client.store.decompress("a", "not compressed")),
      delete: () => client.store.delete("a"),
    };
    const results = {};
    for (const [title, write] of Object.entries(laterWrites)) {
      const slow = slowPut();
      await write();
      const { size } = await slow.finish();
      const file = await client.store.get("a");
      const content = file?.kind === "file" ? await storedText("a") : file?.kind;
      results[title] = [size, content, (await filesOnDisk()).length];
    }
    return results;
  });
  expect(results).toEqual({
    put: [6, "new", 1],
    save: [6, "index", 1],
    failed: [6, "banana", 1],
    delete: [6, undefined, 0],
  });
});

test("a call reads what the write before it wrote, whatever later writes do", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const slow = slowPut();
    const lost = failure(client.store.decompress("a", "not compressed"));
    const read = client.bbwt(stored);
    await Promise.all([lost, client.store.put("a", "new")]);
    const readLater = latin(await client.bbwt(stored));
    await slow.finish();
    const results = [latin(await read), readLater];

    const { store } = client;
    const [, packed] = await Promise.all([
      store.put("a", "mango"),
      store.compress("b", stored),
      store.delete("a"),
    ]);
    const index = await client.index("text");
    const [, opened] = await Promise.all([index.save("c"), client.openIndex("c")]);
    await until(async () => (await filesOnDisk()).length === 2);
    return [...results, latin(await client.decompress(packed)), opened.length];
  });
  expect(results).toEqual(["annbaa", "wne", "mango", 4]);
});

test("a call stops waiting for a write that is aborted, or whose stream is silent for 10 s", async ({
  page,
}) => {
  const results = await page.evaluate(async () => {
    const controller = new AbortController();
    slowPut({ signal: controller.signal }).written.catch(() => {});
    const afterAbort = client.inverseBbwt(stored);
    controller.abort();
    await afterAbort;

    const slow = slowPut();
    let settled = false;
    const afterSilence = client.inverseBbwt(stored).finally(() => (settled = true));
    await client.bbwt("overtakes both");
    const waited = !settled;
    skipTime(10_000);
    const texts = [await afterAbort, await afterSilence].map((bytes) => latin(core.bbwt(bytes)));
    await slow.finish();
    return [waited, ...texts, await storedText("a")];
  });
  expect(results).toEqual([true, "old", "old", "banana"]);
});

test("a stream that trickles until a later call ends does not block it", async ({ page }) => {
  const size = await page.evaluate(async () => {
    let done = false;
    async function* trickle() {
      for (; !done; await sleep(20)) yield Uint8Array.of(1);
    }
    const written = client.store.put("a", trickle());
    await client.bbwt("banana");
    done = true;
    return (await written).size;
  });
  expect(size).toBeGreaterThan(0);
});

test("a call whose stream flows is not overtaken, however long it takes", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const chunk = new Uint8Array(2 ** 20);
    async function* flowing() {
      for (const end = performance.now() + 900; performance.now() < end; await sleep(40)) yield chunk;
    }
    const order = [];
    const calls = [flowing(), "short"].map((source, at) =>
      client.store.put("a", source).then(() => order.push(at)),
    );
    await Promise.all(calls);
    return { order, workers: workers.length };
  });
  expect(result).toEqual({ order: [0, 1], workers: 1 });
});

test("eight stalled calls run at most, until their streams are silent for 10 s", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const streams = Array.from({ length: 8 }, manualStream);
    for (const { stream } of streams) client.bbwt(stream).catch(() => {});
    const ninth = client.bbwt("banana");
    for (const { drained } of streams) {
      await drained();
      skipTime(500);
    }
    await sleep(200);
    const before = workers.length;
    skipTime(10_000);
    return [before, latin(await ninth)];
  });
  expect(result).toEqual([8, "annbaa"]);
});
