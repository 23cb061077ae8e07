import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "../support/fixtures.js";
import { downloadByEvent, downloadByFolder } from "./downloads.js";
import { buildDemo, serveDemo } from "./site.js";

export { expect };

/** A test runs in Chromium. With these it runs in Firefox too, where the browser matters, or only there. */
export const FIREFOX_TOO = { tag: "@firefox" };
export const FIREFOX_ONLY = { tag: "@firefox-only" };

export const HOSTILE = "<img src=x onerror=alert(1)>";

/** A file for `app.pick`. */
export function file(name, content) {
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
}

export function dropOn(target, ...files) {
  return target.evaluate((target, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}

/** What a user does, in the words of the page. */
export function drive(page) {
  const region = (name) => page.getByRole("region", { name, exact: true });
  return {
    page,
    region,
    button: (name, within = page) => within.getByRole("button", { name, exact: true }),
    /** One of the large buttons that act on the chosen files. */
    act: (action) => page.locator(".action", { hasText: new RegExp(`^${action}`) }).click(),
    /** The newest job of this title. */
    job: (title) => region(title).first(),
    figure: (label) => page.locator(`dt:text-is("${label}") + dd`),
    pick: (...files) => page.locator(".picker input[type=file]").setInputFiles(files),
    storedNames: () => region("Stored files").locator("li .name"),

    async open(view) {
      await page.getByRole("link", { name: view }).click();
      await expect(page).toHaveTitle(`${view} · bbwt`);
    },

    async remove(name) {
      await this.button(`Delete ${name}`).click();
      await this.button("Delete for good").click();
      await expect(this.button(`Download ${name}`)).toHaveCount(0);
    },

    /** Drops files, each a name and a text, on the page. */
    drop: (...files) => dropOn(page.locator("body"), ...files),
  };
}

export const test = base.extend({
  launchOptions: [
    async ({ launchOptions }, use) => {
      const downloadsPath = mkdtempSync(join(tmpdir(), "bbwt-downloads-"));
      await use({ ...launchOptions, downloadsPath });
      rmSync(downloadsPath, { recursive: true, force: true });
    },
    { scope: "worker" },
  ],

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  built: [async ({}, use) => use(await buildDemo()), { scope: "worker", timeout: 120_000 }],

  /** For `serveDemo`. Installing the service worker takes longer than many a test. */
  siteOptions: [{ worksOffline: false }, { option: true }],

  site: async ({ built, siteOptions }, use) => {
    const site = await serveDemo(built, siteOptions);
    await use(site);
    await site.close();
  },

  /** Opens the app in one more tab, where `prepare` runs first. */
  otherTab: async ({ sharedTab, site }, use) => {
    const pages = [];
    await use(async (prepare) => {
      const page = await sharedTab.context().newPage();
      pages.push(page);
      if (prepare) await page.addInitScript(prepare);
      await page.goto(site.url);
      return drive(page);
    });
    for (const page of pages) await page.close();
  },

  /** The app, on a site of its own. An uncaught error, an alert or a request elsewhere fails the test. */
  app: async ({ sharedTab: page, site, channel, launchOptions }, use) => {
    const faults = [];
    const listeners = {
      pageerror: (error) => faults.push(error.message),
      console: (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()),
      request: (request) =>
        [site.url, "blob:"].some((start) => request.url().startsWith(start)) || faults.push(request.url()),
      dialog: (dialog) => {
        if (dialog.type() !== "beforeunload") faults.push(`A dialog: ${dialog.message()}`);
        return dialog.accept();
      },
    };
    for (const [event, listener] of Object.entries(listeners)) page.on(event, listener);
    await page.goto(site.url);
    const size = page.viewportSize();
    const download = channel === "moz-firefox" ? downloadByFolder : downloadByEvent;
    await use({
      ...drive(page),
      download: (button, meanwhile) => download(button, meanwhile, launchOptions.downloadsPath),
    });
    if (page.viewportSize().width !== size.width) await page.setViewportSize(size);
    for (const [event, listener] of Object.entries(listeners)) page.off(event, listener);
    expect(faults).toEqual([]);
  },
});
