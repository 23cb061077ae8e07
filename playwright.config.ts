import { defineConfig } from "@playwright/test";
import { findLightChromium, findLightFirefox, findWebKit } from "./test/support/browsers.js";

// Workers inherit this, so runs at the same time keep their output apart.
process.env.BBWT_TEST_RUN ??= String(process.pid);

const firefox = findLightFirefox();
// With no browser at all, the global set-up fetches Playwright's Chromium.
const chromium = findLightChromium() ?? (firefox ? undefined : {});

const browsers = (
  [
    ["chromium", chromium],
    ["firefox", firefox],
  ] as const
).flatMap(([browserName, launchOptions]) =>
  launchOptions ? [{ browserName, launchOptions, channel: launchOptions.channel }] : [],
);

/**
 * Our own logic is the same everywhere. So beside Chromium, Firefox runs only what depends on the browser: the tests
 * that are tagged so, and the files on sources, storage and workers.
 */
const IN_FIREFOX = /@firefox|\b(handles|sources|store|store-quota|webassembly|worker)\.spec/;

function projectsFor(prefix: string, testDir: string) {
  return browsers.map((use) => ({
    name: prefix + use.browserName,
    testDir,
    use,
    ...(use.browserName === "chromium" && { grepInvert: /@firefox-only/ }),
    // Each worker would start a Firefox of its own, which takes as long as ten tests.
    ...(use !== browsers[0] && { grep: IN_FIREFOX, workers: 1 }),
  }));
}

export default defineConfig({
  globalSetup: "./test/support/global-setup.js",
  outputDir: `test-results/${process.env.BBWT_TEST_RUN}`,
  preserveOutput: "failures-only",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 60_000,
  expect: { timeout: 15_000, toPass: { timeout: 15_000 } },
  // Many tests wait for timers or for a browser to start, so three keep two cores busy.
  workers: 3,
  // What only one worker can do starts first, and the shortest tests come last, so that all end together.
  projects: [
    ...(findWebKit() ? [{ name: "webkit", testDir: "test/webkit" }] : []),
    { name: "package", testDir: "test/package", use: browsers[0] },
    ...projectsFor("demo-", "test/demo"),
    ...projectsFor("", "test/browser"),
  ].sort((a, b) => Number("workers" in b) - Number("workers" in a)),
});
