import { findChromium } from "../support/browsers.js";
import { expect, FIREFOX_TOO, file, test } from "./fixtures.js";
import { TEXT, TEXT_BBWT } from "./inputs.js";

test.use({ siteOptions: { worksOffline: true } });

test("after one visit, it loads and works with the server stopped", FIREFOX_TOO, async ({ app, site }) => {
  await expect(app.page.getByText("Works offline")).toBeVisible();
  await site.close();
  await expect(fetch(site.url)).rejects.toThrow();
  await app.page.reload();
  await expect(app.page.getByText("Works offline")).toBeVisible();
  expect(await app.page.locator(".brand img").evaluate((image) => image.decode().then(() => true))).toBe(
    true,
  );

  await app.pick(file("notes.txt", TEXT));
  await app.act("Transform");
  expect((await app.download(app.button("Download notes.txt.bbwt"))).bytes).toEqual(TEXT_BBWT);
  await app.act("Compress");
  await app.button("Verify", app.job("Compress notes.txt")).click();
  await expect(app.job("Verify notes.txt.bwz")).toContainText("matches the original");

  await app.open("Search");
  await app.button("A ship’s diary").click();
  await app.page.getByRole("searchbox").fill("Day 399");
  await expect(app.page.locator(".hit-count")).toHaveText("11 hits");
  await app.button("PCR products").click();
  await expect(app.page.locator(".list-count")).toHaveText("10 products of 3 pairs");
});

test("says that it works offline only while it is cached, and the next visit fills an emptied cache", async ({
  app,
  site,
}) => {
  const { page } = app;
  const claim = page.getByText("Works offline");
  const emptyCache = () =>
    page.evaluate(async () => Promise.all((await caches.keys()).map((key) => caches.delete(key))));
  await expect(claim).toBeVisible();
  await emptyCache();
  await page.reload();
  await expect.poll(() => page.evaluate(() => navigator.serviceWorker.getRegistration())).toBeUndefined();
  await expect(claim).toHaveCount(0);
  await page.reload();
  await expect(claim).toBeVisible();
  await site.close();
  await page.reload();
  await expect(claim).toBeVisible();

  await emptyCache();
  await page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect(claim).toHaveCount(0);
});

test("Chromium finds it installable", async ({ launchProfile, site }) => {
  // The headless shell has no installer, and so no objection to anything.
  const { context } = await launchProfile(findChromium());
  const page = context.pages()[0];
  await page.goto(site.url);
  const session = await context.newCDPSession(page);
  const { manifest } = await session.send("Page.getAppManifest");
  expect(manifest.startUrl).toBe(site.url);
  expect(await session.send("Page.getInstallabilityErrors")).toEqual({ installabilityErrors: [] });
});
