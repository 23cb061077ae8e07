import { randomBytes } from "node:crypto";
import { drive, expect, FIREFOX_ONLY, file, test } from "./fixtures.js";
import { TEXT, TEXT_BBWT } from "./inputs.js";
import { filesOnDisk } from "./page-state.js";

const QUOTA_BYTES = 3 * 2 ** 20;

async function expectWorkWithoutStorage(app) {
  await expect(app.region("Stored files")).toContainText("This window cannot store files");
  await app.pick(file("notes.txt", TEXT));
  await app.act("Transform");
  await app.button("Invert", app.job("Transform notes.txt")).click();
  await app.button("Verify", app.job("Transform notes.txt")).click();
  await expect(app.job("Verify notes.txt.bbwt")).toContainText("matches the original");
  await expect(app.storedNames()).toHaveText(["notes.txt", "notes.txt.bbwt"]);

  await app.open("Search");
  await app.pick(file("word", "banana"));
  await app.page.getByRole("searchbox").fill("ana");
  await expect(app.page.locator(".hit-count")).toHaveText("2 hits");
  await expect(app.button("Save the index")).toHaveCount(0);
}

test.describe(() => {
  // A sandboxed page has no origin, so the browser really denies it OPFS, locks and service workers.
  const sandbox = { "Content-Security-Policy": "sandbox allow-scripts allow-downloads" };
  test.use({ siteOptions: { headers: { ...sandbox, "Access-Control-Allow-Origin": "*" } } });

  test("with no OPFS, results are kept in memory", async ({ app }) => {
    await expectWorkWithoutStorage(app);
    await expect(app.page.getByText("Works offline")).toHaveCount(0);
    await app.open("Files");
    expect((await app.download(app.button("Download notes.txt.bbwt"))).bytes).toEqual(TEXT_BBWT);
    expect((await app.download(app.button("Download notes.txt"))).bytes).toEqual(TEXT);
    await app.button("See it", app.job("Transform notes.txt")).click();
    await expect(app.figure("Bytes")).toHaveText("3,000");
  });
});

test("Firefox's private window has no OPFS, and works", FIREFOX_ONLY, async ({ launchProfile, site }) => {
  const { context } = await launchProfile({
    firefoxUserPrefs: { "browser.privatebrowsing.autostart": true },
  });
  const page = context.pages()[0];
  await page.goto(site.url);
  await expectWorkWithoutStorage(drive(page));
});

test("a full quota loses nothing, and says what helps", async ({ app, site }) => {
  const session = await app.page.context().newCDPSession(app.page);
  await session.send("Storage.overrideQuotaForOrigin", {
    origin: new URL(site.url).origin,
    quotaSize: QUOTA_BYTES,
  });
  const refusal = "no more storage for this app. Delete stored files";
  // Chromium's own estimate never foretells a full quota.
  await app.page.evaluate(() => {
    navigator.storage.estimate = async () => ({});
  });
  const noise = (name, share) => file(name, randomBytes(share * QUOTA_BYTES));
  await app.pick(noise("first", 0.625), noise("second", 0.5));
  await app.act("Transform");
  await expect(app.job("Transform second").getByRole("alert")).toContainText(refusal);
  await expect(app.storedNames()).toHaveText(["first.bbwt"]);
  await expect.poll(() => filesOnDisk(app.page)).toBe(1);

  await app.open("Search");
  await app.pick(noise("text", 0.375));
  await app.button("Save the index").click();
  await expect(app.job("Save the index of text").getByRole("alert")).toContainText(refusal);

  // The index is still open, and the advice helps.
  await app.open("Files");
  await app.remove("first.bbwt");
  await app.open("Search");
  await app.button("Save the index").click();
  await expect(app.job("Index text")).toContainText("Saved on this device as text.index");
});

test("says to reload once the site's data has been cleared", async ({ app, site }) => {
  await app.pick(file("word", "banana"));
  await app.act("Transform");
  await expect(app.storedNames()).toHaveCount(1);
  const session = await app.page.context().newCDPSession(app.page);
  await session.send("Storage.clearDataForOrigin", { origin: new URL(site.url).origin, storageTypes: "all" });
  await app.act("Compress");
  await expect(app.job("Compress word").getByRole("alert")).toContainText("data for this app was cleared");
  await app.page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect(app.storedNames()).toHaveCount(0);
});
