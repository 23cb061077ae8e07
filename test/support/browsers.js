import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "@playwright/test";

function onPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Chromium draws its own toolbar as web pages, which keep a core busy for a second after each start. */
const TOOLBAR_PAGES = [
  "InitialWebUI",
  "PreloadTopChromeWebUI",
  "WebUIReloadButton",
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
];

/** Each of these costs time at every load of a page. */
const PER_LOAD_FEATURES = [
  "RenderDocument",
  "PaintHolding",
  "OptimizationHints",
  "Translate",
  "MediaRouter",
  "SpareRendererForSitePerProcess",
];

const FIREFOX_PREFS = {
  // Firefox would keep every page that a tab has left, and remember the visit.
  "browser.sessionhistory.max_total_viewers": 0,
  "places.history.enabled": false,
  // Its own window is drawn in software, and animates while a page loads.
  "layout.frame_rate": 20,
  "dom.ipc.processPrelaunch.enabled": false,
};

/** Firefox's own processes and services that cost time at its start, or at every load of a page. */
const LIGHT_FIREFOX_PREFS = {
  "extensions.webextensions.remote": false,
  "extensions.webcompat.enable_shims": false,
  "extensions.webcompat.enable_interventions": false,
  "extensions.formautofill.addresses.enabled": false,
  "extensions.formautofill.creditCards.enabled": false,
  "network.process.enabled": false,
  "browser.tabs.remote.separatePrivilegedContentProcess": false,
  "browser.newtabpage.enabled": false,
  "browser.newtab.preload": false,
  "browser.sessionstore.interval": 1e9,
  "browser.translations.enable": false,
  "browser.chrome.site_icons": false,
  "browser.cache.disk.enable": false,
  "reader.parse-on-load.enabled": false,
  "ui.prefersReducedMotion": 1,
};

const CHROMIUM_FLAGS = [
  // Calling home only makes noise on a closed network.
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-software-rasterizer",
  `--disable-features=${TOOLBAR_PAGES},${PER_LOAD_FEATURES}`,
];

/** Launch options for Chromium: `BBWT_CHROMIUM`, else one on PATH, else Playwright's own, else none. */
export function findChromium() {
  const executablePath =
    process.env.BBWT_CHROMIUM ??
    onPath(["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]);
  if (executablePath) return { executablePath, args: CHROMIUM_FLAGS };
  return existsSync(chromium.executablePath()) ? { args: CHROMIUM_FLAGS } : undefined;
}

/** The same for tests, which prefer the headless shell: Chromium's engine and storage without the browser around them. */
export function findLightChromium() {
  const found = findChromium();
  if (!found) return undefined;
  const executablePath =
    process.env.BBWT_CHROMIUM ?? onPath(["chromium-headless-shell"]) ?? found.executablePath;
  // Under a driver, V8 would parse each worker's script again for these, which doubles the cost of its start.
  return { executablePath, args: [...found.args, "--js-flags=--no-enable-lazy-source-positions"] };
}

/** Launch options for Firefox: `BBWT_FIREFOX`, else one on PATH, else Playwright's own, else none. */
export function findFirefox() {
  const executablePath = process.env.BBWT_FIREFOX ?? onPath(["firefox-esr", "firefox"]);
  // This channel drives a stock Firefox, through WebDriver BiDi.
  if (executablePath) return { executablePath, channel: "moz-firefox", firefoxUserPrefs: FIREFOX_PREFS };
  return existsSync(firefox.executablePath()) ? {} : undefined;
}

/** The same for tests. */
export function findLightFirefox() {
  const found = findFirefox();
  return found && { ...found, firefoxUserPrefs: { ...FIREFOX_PREFS, ...LIGHT_FIREFOX_PREFS } };
}

/** The programs for `launchWebKit`, if all are there. The browser is `BBWT_WEBKIT`, else Debian's MiniBrowser. */
export function findWebKit() {
  const libraries = existsSync("/usr/lib") ? readdirSync("/usr/lib") : [];
  const found = {
    binary:
      process.env.BBWT_WEBKIT ??
      libraries.map((folder) => join("/usr/lib", folder, "webkit2gtk-4.1/MiniBrowser")).find(existsSync),
    driverPath: onPath(["WebKitWebDriver"]),
    xvfb: onPath(["Xvfb"]),
  };
  return Object.values(found).every(Boolean) ? found : undefined;
}
