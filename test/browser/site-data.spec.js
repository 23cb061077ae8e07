// A logout that answers with Clear-Site-Data. In Chromium it parts the page's locks from all new ones.

import { expect, test } from "../support/fixtures.js";

const RELOAD = { code: "unsupported", message: expect.stringContaining("Reload the page") };

test("after a logout, calls in memory work, and the store says to reload", async ({
  browserName,
  launchProfile,
  openTab,
}) => {
  test.skip(browserName !== "chromium", "Only Chromium's locks come apart");
  const { context } = await launchProfile();
  const page = await openTab(context);
  const result = await page.evaluate(async () => {
    const index = await client.index("banana");
    const [ending, stalled] = [manualStream(), manualStream()];
    const put = ({ stream }) => failure(sdk.createClient({ namespace }).store.put("open", stream));
    const writes = [ending, stalled].map(put);
    await Promise.all([ending.drained(), stalled.drained()]);
    await fetch("/logout");
    ending.push("more");
    ending.end();
    return {
      writes: await Promise.all(writes),
      inMemory: [latin(await sdk.createClient().bbwt("banana")), await index.count("an")],
      later: [await failure(client.store.put("new", "text")), await failure(index.save("index"))],
      names: (await client.store.list()).map(({ name }) => name),
    };
  });
  expect(result.inMemory).toEqual(["annbaa", 2]);
  expect(result).toMatchObject({ writes: [RELOAD, RELOAD], later: [RELOAD, RELOAD], names: [] });
  await page.reload();
  expect(await page.evaluate(async () => (await client.store.put("new", "text")).size)).toBe(4);
});

const beforeLogout = {
  "made a call": () => client.bbwt("banana"),
  "only took a lock of its own": () => navigator.locks.request("the app's", () => {}),
};

for (const [title, action] of Object.entries(beforeLogout)) {
  test(`a page that ${title} before a logout removes no file of a newer tab`, async ({
    browserName,
    context,
    openTab,
  }) => {
    test.skip(browserName !== "chromium", "Only Chromium's locks come apart");
    const old = await openTab(context);
    await old.evaluate(action);
    await old.evaluate(() => fetch("/logout").then(() => {}));
    const newer = await openTab(context);
    await newer.evaluate(async () => {
      await client.store.put("kept", "banana");
      // A write between making its file and opening it, when only its lock protects it.
      navigator.locks.request("bbwt:file:draft", () => new Promise(() => {}));
      await (await storeFolder()).getFileHandle("draft", { create: true });
    });
    const result = await old.evaluate(async () => ({
      text: await storedText("kept"),
      deleted: await failure(client.store.delete("kept")),
      replaced: await failure(client.store.put("kept", "mango")),
      files: (await filesOnDisk()).length,
      read: latin(await client.bbwt(await client.store.get("kept"))),
    }));
    expect(result).toMatchObject({
      text: "banana",
      deleted: RELOAD,
      replaced: RELOAD,
      files: 2,
      read: "annbaa",
    });
  });
}
