import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { serve } from "./server.js";

export { expect };

const folder = (path) => fileURLToPath(new URL(path, import.meta.url));

export const test = base.extend({
  /** Serves the harness at /, the build at /dist/, test/fixtures at /fixtures/, BBWT_SHARED at /shared/. */
  origin: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await serve({
        "/dist/": process.env.BBWT_DIST,
        "/fixtures/": folder("../fixtures"),
        ...(process.env.BBWT_SHARED && { "/shared/": process.env.BBWT_SHARED }),
        "/": folder("harness"),
      });
      await use(server.origin);
      await server.close();
    },
    { scope: "worker" },
  ],

  /** One context serves all tests, because a new one costs a second. Their namespaces keep them apart. */
  sharedContext: [async ({ browser }, use) => use(await browser.newContext()), { scope: "worker" }],

  /** Opens the harness in a new tab, under this test's namespace. An uncaught error there fails the test. */
  openTab: async ({ origin, sharedContext }, use) => {
    const address = `${origin}/?namespace=${randomUUID()}`;
    const pages = [];
    const errors = [];
    await use(async (context = sharedContext) => {
      const page = await context.newPage();
      if (context === sharedContext) pages.push(page);
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(address);
      return page;
    });
    for (const page of pages) await page.close();
    expect(errors).toEqual([]);
  },

  page: async ({ openTab }, use) => use(await openTab()),
});
