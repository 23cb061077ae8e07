import { expect, test } from "../support/fixtures.js";

/** Starts a `put` that stays unfinished until `finishPut`. */
function startPut(page, name, text) {
  return page.evaluate(
    async ([name, text]) => {
      const manual = manualStream();
      const call = client.store.put(name, manual.stream);
      manual.push(text);
      await manual.drained();
      window.finishPut = () => {
        manual.end();
        return call;
      };
    },
    [name, text],
  );
}

test.beforeEach(({ page }) =>
  page.evaluate(() => {
    /** Code for a worker, which then says when it reads a blob, and waits for an answer. */
    window.pauseReading = () => `const { arrayBuffer } = Blob.prototype;
      const channel = new BroadcastChannel("${namespace}");
      Blob.prototype.arrayBuffer = async function () {
        channel.postMessage("reading");
        await new Promise((resolve) => { channel.onmessage = resolve; });
        return arrayBuffer.call(this);
      }`;
  }),
);

const countFiles = (page) => page.evaluate(async () => (await filesOnDisk()).length);

test("two tabs write different names at once", async ({ page, openTab }) => {
  const tabs = [page, await openTab()];
  const write = (prefix) =>
    Promise.all(Array.from({ length: 10 }, (_, index) => client.store.put(prefix + index, prefix + index)));
  await Promise.all(tabs.map((tab, index) => tab.evaluate(write, "ab"[index])));
  const pairs = await page.evaluate(async () =>
    Promise.all((await client.store.list()).map(async ({ name }) => [name, await storedText(name)])),
  );
  expect(pairs).toHaveLength(20);
  for (const [name, text] of pairs) expect(text).toBe(name);
});

test("two tabs that write one name and read it only ever see a whole file", async ({ page, openTab }) => {
  const tabs = [page, await openTab()];
  const churn = async (letter) => {
    const seen = [];
    for (let round = 0; round < 10; round++) {
      const stored = await client.store.put("shared", letter.repeat(100_000));
      const [{ length, alphabetSize }, list] = await Promise.all([client.stats(stored), client.store.list()]);
      seen.push([length, alphabetSize, list.length]);
    }
    return seen;
  };
  const seen = await Promise.all(tabs.map((tab, index) => tab.evaluate(churn, "ab"[index])));
  expect(seen.flat()).toEqual(Array(20).fill([100_000, 1, 1]));
  await expect.poll(() => countFiles(page)).toBe(1);
});

test("of two tabs' writes that read their own name, each is applied once @firefox", async ({
  page,
  openTab,
}) => {
  const tabs = [page, await openTab()];
  await page.evaluate(() => client.store.ebwt("all", ">start\nACGT\n"));
  const append = async (tab) => {
    const { store } = client;
    const add = async (round) =>
      store.ebwt("all", [await store.get("all"), new Blob([`>${tab}${round}\nAC\n`])]);
    for (let round = 0; round < 5; round++) await add(round);
    const all = await store.get("all");
    await Promise.all(
      [5, 6, 7, 8, 9].map((round) => store.ebwt("all", [all, new Blob([`>${tab}${round}\nG\n`])])),
    );
  };
  await Promise.all(tabs.map((tab, index) => tab.evaluate(append, "ab"[index])));
  const names = await page.evaluate(async () => [...(await client.openEbwt("all")).names]);
  expect(names).toHaveLength(21);
  for (const tab of "ab") {
    expect(names.filter((name) => name[0] === tab)).toEqual(
      Array.from({ length: 10 }, (_, round) => tab + round),
    );
  }
  await expect.poll(() => countFiles(page)).toBe(1);
});

test("a write that has read its name does not undo another tab's write of that name", async ({
  page,
  openTab,
}) => {
  const other = await openTab();
  await page.evaluate(async () => {
    window.channel = new BroadcastChannel(namespace);
    const { client: own } = watchedClient(workerAfter(pauseReading()));
    window.call = own.store.bbwt("name", await client.store.put("name", "banana"));
    await new Promise((resolve) => channel.addEventListener("message", resolve));
  });
  await other.evaluate(() => client.store.put("name", "newer"));
  const text = await page.evaluate(async () => {
    channel.postMessage("go on");
    await call;
    return storedText("name");
  });
  expect(text).toBe("newer");
  await expect.poll(() => countFiles(page)).toBe(1);
});

test("of two writes to one name, the last to finish wins", async ({ page, openTab }) => {
  const other = await openTab();
  await startPut(page, "name", "started first");
  await other.evaluate(() => client.store.put("name", "finished first"));
  expect(await other.evaluate(() => storedText("name"))).toBe("finished first");
  await page.evaluate(() => finishPut());
  expect(await other.evaluate(() => storedText("name"))).toBe("started first");
  expect(await countFiles(page)).toBe(1);
});

test("a file that one tab deletes is still read to its end by the other @firefox", async ({
  page,
  openTab,
}) => {
  const other = await openTab();
  await page.evaluate(async () => {
    window.channel = new BroadcastChannel(namespace);
    window.call = watchedClient(workerAfter(pauseReading())).client.bbwt(
      await client.store.put("name", "banana"),
    );
    await new Promise((resolve) => channel.addEventListener("message", resolve));
  });
  const afterDelete = await other.evaluate(async () => {
    await client.store.delete("name");
    return client.store.list();
  });
  expect(afterDelete).toEqual([]);
  const result = await page.evaluate(async () => {
    channel.postMessage("go on");
    return latin(await call);
  });
  expect(result).toBe("annbaa");
  await expect.poll(() => countFiles(page)).toBe(0);
});

test("one tab's clean-up spares another's work in progress", async ({ page, openTab }) => {
  await startPut(page, "name", "in progress");
  const other = await openTab();
  expect(await other.evaluate(() => client.store.list())).toEqual([]);
  expect(await countFiles(other)).toBe(1);
  await page.evaluate(() => finishPut());
  expect(await other.evaluate(() => storedText("name"))).toBe("in progress");
});

test("a tab clears away the work of another that is closed", async ({ page, openTab }) => {
  const other = await openTab();
  await startPut(other, "name", "never finished");
  await page.evaluate(() => client.store.list());
  expect(await countFiles(page)).toBe(1);
  await other.close();
  await expect.poll(() => countFiles(page)).toBe(0);
});
