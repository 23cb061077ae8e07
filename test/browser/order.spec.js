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

test("a call waits for an earlier write however long that is silent, unless it is aborted", async ({
  page,
}) => {
  const results = await page.evaluate(async () => {
    const controller = new AbortController();
    slowPut({ signal: controller.signal }).written.catch(() => {});
    const afterAbort = client.inverseBbwt(stored);
    controller.abort();
    await afterAbort;

    const slow = slowPut();
    const afterSilence = client.inverseBbwt(stored);
    await slow.drained();
    skipTime(3_600_000);
    await client.bbwt("overtakes both");
    await sleep(100);
    await slow.finish();
    return [await afterAbort, await afterSilence].map((bytes) => latin(core.bbwt(bytes)));
  });
  expect(results).toEqual(["old", "banana"]);
});

test("a call reads what a name had when it was made, though a later write overtakes it", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const unread = client.stream.bbwt(stored);
    const failing = slowPut();
    const afterFailure = client.bbwt(stored);
    await client.store.put("a", "new");
    failing.fail(new Error("cable pulled"));
    await failure(failing.written);
    const results = [latin(await drain(unread)), latin(await afterFailure)];
    await until(async () => (await filesOnDisk()).length === 1);
    return results;
  });
  expect(results).toEqual(["dlo", "dlo"]);
});

test("writes that read their own name are all applied, in the order of their calls", async ({ page }) => {
  const names = await page.evaluate(async () => {
    const { store } = client;
    const reads = await store.ebwt("reads", ">first\nACGT\n");
    const silent = manualStream();
    const writes = [
      store.ebwt("reads", [reads, silent.stream]),
      failure(store.ebwt("reads", [reads, new Blob(["no header"])])),
      store.ebwt("reads", [reads, new Blob([">third\nGG\n"])]),
    ];
    await silent.drained();
    skipTime(3_600_000);
    await client.bbwt("overtakes all");
    await sleep(100);
    silent.push(">second\nTT\n");
    silent.end();
    await Promise.all(writes);
    return [...(await client.openEbwt("reads")).names];
  });
  expect(names).toEqual(["first", "second", "third"]);
});

test("a stream that trickles until a later call ends does not block it", async ({ page }) => {
  const size = await page.evaluate(async () => {
    let done = false;
    async function* trickle() {
      do yield Uint8Array.of(1);
      while (await sleep(20).then(() => !done));
    }
    const written = client.store.put("a", trickle());
    await client.bbwt("banana");
    done = true;
    return (await written).size;
  });
  expect(size).toBeGreaterThan(0);
});
