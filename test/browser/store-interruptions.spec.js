import { expect, test } from "../support/fixtures.js";

/** The steps of a write in the worker, by the method of the access handle that each ends with. */
const STEPS = ["truncate", "write", "flush"];
const OLD = Object.fromEntries([["bystander", "kept"], ...STEPS.map((step) => [step, "old"])]);

/**
 * Fills the store with `OLD`. Then, for each step, starts to replace the file of that name, with a
 * worker that hangs after that step, busy and with its file open. One more write is to a new name.
 */
function startHangingWrites(page) {
  return page.evaluate(
    async ([steps, old]) => {
      for (const [name, text] of Object.entries(old)) await client.store.put(name, text);
      const controller = new AbortController();
      const options = { signal: controller.signal };
      const hung = new Set();
      const channel = new BroadcastChannel(namespace);
      channel.onmessage = ({ data }) => hung.add(data);

      const writers = steps.map((step) => {
        const hang = `const real = FileSystemSyncAccessHandle.prototype.${step};
          FileSystemSyncAccessHandle.prototype.${step} = function (...args) {
            real.apply(this, args);
            new BroadcastChannel("${namespace}").postMessage("${step}");
            ${HANG};
          }`;
        const writer = watchedClient(workerAfter(hang));
        return { ...writer, outcome: failure(writer.client.store.bbwt(step, "new text", options)) };
      });
      const [writer, manual] = [watchedClient(), manualStream()];
      writers.push({
        ...writer,
        outcome: failure(writer.client.store.put("new name", manual.stream, options)),
      });
      manual.push(noise(3_000_000));
      await manual.drained();
      await until(() => hung.size === steps.length);
      Object.assign(window, { controller, writers });
      return (await filesOnDisk()).length;
    },
    [STEPS, OLD],
  );
}

/** Starts to replace "committed", and hangs between naming the new file and removing the old one. */
function hangAfterCommit(page) {
  return page.evaluate(async () => {
    await client.store.put("committed", "old");
    await new Promise((resolve) => {
      FileSystemDirectoryHandle.prototype.removeEntry = () => new Promise(() => resolve());
      client.store.put("committed", "new");
    });
  });
}

async function expectStore(page, contents) {
  const found = await page.evaluate(async () => {
    const list = await client.store.list();
    return Object.fromEntries(
      await Promise.all(list.map(async ({ name }) => [name, await storedText(name)])),
    );
  });
  expect(found).toEqual(contents);
  await expect.poll(() => page.evaluate(() => filesOnDisk())).toHaveLength(Object.keys(contents).length);
  expect(await page.evaluate(() => client.store.put("next", "works"))).toMatchObject({ size: 5 });
}

const interruptions = {
  abort: [() => controller.abort(), { name: "AbortError" }],
  "close()": [() => writers.map(({ client }) => client.close()), { code: "closed" }],
  "a killed worker": [() => writers.map(({ workers }) => workers[0].terminate()), { code: "worker-failed" }],
};

for (const [title, [interrupt, error]] of Object.entries(interruptions)) {
  test(`${title} at any step of a write leaves the store as it was`, async ({ page }) => {
    expect(await startHangingWrites(page)).toBe(8);
    await page.evaluate(interrupt);
    const outcomes = await page.evaluate(() => Promise.all(writers.map(({ outcome }) => outcome)));
    expect(outcomes).toMatchObject(Array(4).fill(error));
    await expectStore(page, OLD);
  });
}

test("a reload at any step of a write leaves only whole files @firefox", async ({ page }) => {
  expect(await startHangingWrites(page)).toBe(8);
  await hangAfterCommit(page);
  await page.reload();
  await expectStore(page, { ...OLD, committed: "new" });
});

test("a killed browser at any step of a write leaves only whole files", async ({
  launchProfile,
  openTab,
}) => {
  const { context, kill } = await launchProfile();
  const page = await openTab(context);
  expect(await startHangingWrites(page)).toBe(8);
  await hangAfterCommit(page);
  await kill();

  const reopened = await openTab((await launchProfile()).context);
  expect(await reopened.evaluate(() => filesOnDisk())).toHaveLength(10);
  await expectStore(reopened, { ...OLD, committed: "new" });
});

test("a write that is stopped at its last moment changes nothing, and after it, is kept", async ({
  page,
}) => {
  const outcomes = await page.evaluate(async () => {
    await client.store.put("name", "old");
    const stopAtEnd = (name, defer) => {
      const controller = new AbortController();
      const onProgress = ({ fraction }) => fraction === 1 && defer(() => controller.abort());
      return failure(client.store.put(name, "new", { signal: controller.signal, onProgress }));
    };
    return Promise.all([stopAtEnd("name", (abort) => abort()), stopAtEnd("too late", queueMicrotask)]);
  });
  expect(outcomes).toMatchObject([{ name: "AbortError" }, { name: "no failure" }]);
  await expectStore(page, { name: "old", "too late": "new" });
});

test("a source that fails in mid-write leaves the store as it was", async ({ page }) => {
  const code = await page.evaluate(async () => {
    await client.store.put("name", "old");
    const manual = manualStream();
    const outcome = failure(client.store.put("name", manual.stream));
    manual.push(noise(3_000_000));
    await manual.drained();
    manual.fail(new Error("cable pulled"));
    return (await outcome).code;
  });
  expect(code).toBe("io");
  await expectStore(page, { name: "old" });
});
