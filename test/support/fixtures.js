import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { serve } from "./server.js";

export { expect };

const folder = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Serves the harness at /, the build at /dist/, test/fixtures at /fixtures/, BBWT_SHARED at /shared/. */
export function serveHarness(headers) {
  const shared = process.env.BBWT_SHARED ? { "/shared/": process.env.BBWT_SHARED } : {};
  const mounts = { "/dist/": process.env.BBWT_DIST, "/fixtures/": folder("../fixtures"), ...shared };
  return serve({ ...mounts, "/": folder("harness") }, headers);
}

/** A JSON file of the public test data. Without that data, the test that asks is skipped. */
export function sharedJson(path) {
  base.skip(!process.env.BBWT_SHARED, "BBWT_SHARED does not name the folder of public test data");
  return JSON.parse(readFileSync(join(process.env.BBWT_SHARED, path), "utf8"));
}

export const test = base.extend({
  origin: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await serveHarness({ "cache-control": "max-age=3600" });
      await use(server.origin);
      await server.close();
    },
    { scope: "worker" },
  ],

  /**
   * One tab serves all tests, because a new one costs a second. Their namespaces keep them apart. Its profile is
   * a temporary one on disk, where OPFS takes half the time that it does in an incognito window.
   */
  sharedTab: [
    async ({ playwright, browserName, launchOptions }, use) => {
      const context = await playwright[browserName].launchPersistentContext("", launchOptions);
      await use(context.pages()[0]);
      await context.close();
    },
    { scope: "worker" },
  ],

  /** Loads the harness in a tab, under this test's namespace. An uncaught error there fails the test. */
  loadHarness: async ({ origin }, use) => {
    const address = `${origin}/?namespace=${randomUUID()}`;
    const errors = [];
    await use(async (page) => {
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(address);
      return page;
    });
    expect(errors).toEqual([]);
  },

  /** Opens the harness in a new tab: beside `page`, or in another context. */
  openTab: async ({ loadHarness, sharedTab }, use) => {
    await use(async (context = sharedTab.context()) => loadHarness(await context.newPage()));
    for (const page of sharedTab.context().pages()) if (page !== sharedTab) await page.close();
  },

  /** Starts a browser of this test's own on a profile on disk, the same profile each time. */
  launchProfile: async ({ playwright, browserName, launchOptions }, use) => {
    const home = mkdtempSync(join(tmpdir(), "bbwt-profile-"));
    const browserType = playwright[browserName];
    // Playwright does not tell the process id of such a browser, so a wrapper notes it.
    const [executablePath, pidFile] = [join(home, "launch"), join(home, "pid")];
    let context;
    await use(async (changes) => {
      const options = { ...launchOptions, ...changes };
      options.firefoxUserPrefs = { ...launchOptions.firefoxUserPrefs, ...changes?.firefoxUserPrefs };
      const executable = options.executablePath ?? browserType.executablePath();
      writeFileSync(executablePath, `#!/bin/sh\necho $$ > '${pidFile}'\nexec '${executable}' "$@"\n`, {
        mode: 0o755,
      });
      context = await browserType.launchPersistentContext(join(home, "profile"), {
        ...options,
        executablePath,
      });
      const closed = new Promise((resolve) => context.once("close", resolve));
      const kill = () => {
        process.kill(-Number(readFileSync(pidFile, "utf8")), "SIGKILL");
        return closed;
      };
      return { context, kill };
    });
    await context?.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  },

  page: async ({ loadHarness, sharedTab }, use) => {
    await use(await loadHarness(sharedTab));
    await sharedTab.removeAllListeners("pageerror");
  },
});
