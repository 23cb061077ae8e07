import { expect, test } from "../support/fixtures.js";

const QUOTA_BYTES = 16 * 2 ** 20;

async function limitChromium(page, origin) {
  const session = await page.context().newCDPSession(page);
  await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: QUOTA_BYTES });
}

async function expectQuotaHandled(page) {
  const result = await page.evaluate(async (quota) => {
    const { store } = client;
    await store.put("kept", "banana");
    // Where the size is known, the quota is claimed before any work.
    const fractions = new Set([0]);
    const onProgress = ({ fraction }) => fractions.add(fraction);
    const tooMuch = new Blob([noise(2 * quota)]);
    const packed = await client.compress(new Uint8Array(2 * quota), { blockSize: 2 ** 20 });
    const failures = [
      await failure(store.put("kept", tooMuch, { onProgress })),
      await failure(store.put("new", tooMuch.stream())),
      await failure(store.bbwt("kept", tooMuch, { onProgress })),
      await failure(store.decompress("kept", packed, { onProgress })),
      await failure(store.compress("kept", tooMuch, { blockSize: 2 ** 20, workers: 2 })),
    ];
    const after = [(await store.list()).length, (await filesOnDisk()).length, await storedText("kept")];

    // Smaller and smaller files, until the catalogue itself may have no room.
    let count = 0;
    for (const size of [2 ** 22, 2 ** 19, 2 ** 16, 2 ** 13, 2 ** 10]) {
      let outcome;
      do outcome = await failure(store.put(`filler ${count++}`, noise(size)));
      while (outcome.name === "no failure" && count < 200);
      failures.push(outcome);
    }
    failures.push(await failure((await client.index(noise(100_000))).save("kept")));
    const whenFull = await storedText("kept");
    for (const { name } of await store.list()) if (name !== "kept") await store.delete(name);
    const { size } = await store.put("fits", noise(quota / 2));
    const codes = failures.map(({ code, message }) => (code === "quota-exceeded" ? code : message));
    return { codes, fractions: [...fractions], after, whenFull, size, files: (await filesOnDisk()).length };
  }, QUOTA_BYTES);
  expect(result).toEqual({
    codes: Array(11).fill("quota-exceeded"),
    fractions: [0],
    after: [1, 1, "banana"],
    whenFull: "banana",
    size: QUOTA_BYTES / 2,
    files: 2,
  });
}

test("a full quota on disk", async ({ browserName, launchProfile, openTab, origin }) => {
  const firefoxUserPrefs = { "dom.quotaManager.temporaryStorage.fixedLimit": QUOTA_BYTES / 1024 };
  const { context } = await launchProfile({ firefoxUserPrefs });
  const page = await openTab(context);
  if (browserName === "chromium") await limitChromium(page, origin);
  await expectQuotaHandled(page);
});

test("a full quota in an incognito window", async ({ browserName, context, openTab, origin }) => {
  test.skip(browserName !== "chromium", "Only Chromium keeps such a window's files in memory");
  const page = await openTab(context);
  await limitChromium(page, origin);
  await expectQuotaHandled(page);
});
