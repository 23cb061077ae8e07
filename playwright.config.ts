import { defineConfig } from "@playwright/test";
import { findChromium, findFirefox, findWebKit } from "./test/support/browsers.js";

// Workers inherit this, so runs at the same time keep their output apart.
process.env.BBWT_TEST_RUN ??= String(process.pid);

const firefox = findFirefox();
// With no browser at all, the global set-up fetches Playwright's Chromium.
const chromium = findChromium() ?? (firefox ? undefined : {});

const browsers = (
  [
    ["chromium", chromium],
    ["firefox", firefox],
  ] as const
).flatMap(([browserName, launchOptions]) =>
  launchOptions ? [{ browserName, launchOptions, channel: launchOptions.channel }] : [],
);

/** These test our own logic, on parts of the platform that other files test in every browser. */
const IN_ONE_BROWSER = [
  "collections",
  "inverse-workers",
  "order",
  "search-lifetime",
  "search-queries",
  "sequences",
];

export default defineConfig({
  globalSetup: "./test/support/global-setup.js",
  outputDir: `test-results/${process.env.BBWT_TEST_RUN}`,
  preserveOutput: "failures-only",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 60_000,
  expect: { timeout: 15_000 },
  // Many tests wait for timers or for a browser to start, so three keep two cores busy.
  workers: 3,
  projects: [
    { name: "package", testDir: "test/package", use: browsers[0] },
    ...browsers.map((use) => ({
      name: use.browserName,
      testDir: "test/browser",
      use,
      testIgnore: use === browsers[0] ? [] : IN_ONE_BROWSER.map((name) => `${name}.spec.js`),
    })),
    ...(findWebKit() ? [{ name: "webkit", testDir: "test/webkit" }] : []),
    // The app's own logic is the same everywhere, so Firefox runs only what is tagged as depending on the browser.
    ...browsers.map((use) => ({
      name: `demo-${use.browserName}`,
      testDir: "test/demo",
      use,
      ...(use.browserName === "firefox" ? { grep: /@firefox/ } : { grepInvert: /@firefox-only/ }),
    })),
  ],
});
