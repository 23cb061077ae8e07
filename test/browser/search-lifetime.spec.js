import { expect, test } from "../support/fixtures.js";

test("an index answers, saves and opens while a transform runs, and outlives its abort", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const hang = workerAfter("Blob.prototype.arrayBuffer = () => { for (;;); }");
    const { client, workers } = watchedClient((index) => (index === 0 ? hang : "/dist/worker.js"));
    const index = await client.index("banana");
    const controller = new AbortController();
    let running = false;
    const options = { signal: controller.signal, onProgress: () => (running = true) };
    const stuck = [client.bbwt(new Blob(["text"]), options), client.index("waiting", options)].map(failure);
    await until(() => running);
    await index.save("name");
    const during = [await index.count("an"), await (await client.openIndex("name")).count("a")];
    controller.abort();
    const errors = (await Promise.all(stuck)).map(({ name }) => name);
    return { during, errors, after: await index.count("na"), ended: workers.map(({ ended }) => ended) };
  });
  expect(result).toEqual({
    during: [2, 3],
    errors: ["AbortError", "AbortError"],
    after: 2,
    ended: [true, undefined],
  });
});

/** Gives the page an `index` on a worker whose clock races, so that every step of a query is a slice. */
function openSlicedIndex(page) {
  return page.evaluate(async () => {
    const racing = workerAfter("let now = 0; performance.now = () => (now += 100)");
    Object.assign(
      window,
      watchedClient((index) => (index === 1 ? racing : "/dist/worker.js")),
    );
    window.index = await client.index("ab".repeat(300_000));
    window.messages = 0;
    workers[1].addEventListener("message", () => messages++);
  });
}

test("a long query lets others pass, and abort stops it and spares the index", async ({ page }) => {
  await openSlicedIndex(page);
  const result = await page.evaluate(async () => {
    const order = [];
    const [hits] = await Promise.all([
      index.locate("a", { limit: 50_000 }).finally(() => order.push("locate")),
      index.count("a").finally(() => order.push("count")),
    ]);

    // A query that ran on would report each of its thousand steps while the next one runs.
    const controller = new AbortController();
    messages = 0;
    const stopped = await failure(
      index.locate("b", { signal: controller.signal, onProgress: () => controller.abort() }),
    );
    const { length } = await index.locate("a");
    return {
      order,
      hits: new Set(hits.filter((at) => at % 2 === 0)).size,
      stopped: stopped.name,
      length,
      messages,
    };
  });
  expect(result).toMatchObject({
    order: ["count", "locate"],
    hits: 50_000,
    stopped: "AbortError",
    length: 300_000,
  });
  expect(result.messages).toBeLessThan(1000);
});

test("a save that is stopped leaves the name as it was, and the index working", async ({ page }) => {
  await openSlicedIndex(page);
  const result = await page.evaluate(async () => {
    await client.store.put("name", "old");
    const controller = new AbortController();
    const { name } = await failure(
      index.save("name", { signal: controller.signal, onProgress: () => controller.abort() }),
    );
    const other = await client.index("other");
    const closed = await failure(other.save("name", { onProgress: () => other.close() }));
    await until(async () => (await filesOnDisk()).length === 1);
    return [name, closed.code, await storedText("name"), await index.count("ab")];
  });
  expect(result).toEqual(["AbortError", "closed", "old", 300_000]);
});

test("close() rejects an index's calls and spares the others; the last one ends their worker", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const [first, second] = [await client.index("banana"), await client.indexSequences(["ACGT"])];
    const calls = [first.locate("a")];
    first.close();
    first.close();
    calls.push(first.count("a"), first.extract(0, 1), first.save("name"));
    const codes = (await Promise.all(calls.map(failure))).map(({ code }) => code);
    const spared = [await second.count("CG", { strands: "forward" }), workers.length, workers[1].ended];
    second.close();
    const ended = workers[1].ended;

    const third = await client.index("again");
    const pending = failure(third.count("a"));
    client.close();
    codes.push((await pending).code, (await failure(third.count("a"))).code);
    return { codes, spared, ended, alive: workers.filter(({ ended }) => !ended).length };
  });
  expect(result).toEqual({
    codes: Array(6).fill("closed"),
    spared: [1, 2, undefined],
    ended: true,
    alive: 0,
  });
});

test("an index that is never handed over, or is dropped, leaves no worker", async ({ page, browserName }) => {
  const names = await page.evaluate(async () => {
    Object.assign(window, watchedClient());
    const onProgress = ({ fraction }) => {
      if (fraction === 1) throw new SyntaxError("at the very end");
    };
    const failures = [
      await failure(client.index("banana", { onProgress })),
      await failure(client.openIndex("missing")),
    ];
    return [...failures.map(({ name }) => name), ...workers.slice(1).map(({ ended }) => ended)];
  });
  expect(names).toEqual(["SyntaxError", "BbwtError", true, true]);

  // Only Chromium collects garbage on request.
  if (browserName !== "chromium") return;
  await page.evaluate(
    async () => Object.assign(window, { count: (await client.index("banana")).count }) && 0,
  );
  await page.requestGC();
  expect(await page.evaluate(() => count("a"))).toBe(3);
  await page.evaluate(() => delete window.count);
  await expect.poll(() => page.requestGC().then(() => page.evaluate(() => workers.at(-1).ended))).toBe(true);
});

test("if the indexes' worker dies, their calls say so, and a new index works", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const lost = await client.index("banana");
    await lost.save("name");
    Worker.prototype.terminate.call(workers[1]);
    const errors = [await failure(lost.count("a")), await failure(lost.count("a"))];
    const again = await client.openIndex("name");
    lost.close();
    return { errors, count: await again.count("a") };
  });
  const errors = [
    { code: "worker-failed" },
    { code: "worker-failed", message: expect.stringContaining("open it again") },
  ];
  expect(result).toMatchObject({ errors, count: 3 });
});

test("estimate bounds the size of a saved index", async ({ page }) => {
  const ratios = await page.evaluate(async () => {
    const size = 400_000;
    const bound = async (size) => (await client.estimate(size, { operation: "index.save" })).storageBytes;
    const records = Array.from({ length: size / 32 }, (_, record) => noise(32, record + 1));
    const indexes = [await client.index(noise(size)), await client.indexSequences(records)];
    const allowed = (await bound(size)) - (await bound(0));
    return Promise.all(indexes.map(async (index) => (await index.save("name")).size / allowed));
  });
  for (const ratio of ratios) {
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThanOrEqual(1);
  }
});
