import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, firefox } from "@playwright/test";

function onPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Keeps Chromium from calling home, which only makes noise on a closed network. */
const CHROMIUM_FLAGS = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];

/** Launch options for Chromium: `BBWT_CHROMIUM`, else one on PATH, else Playwright's own, else none. */
export function findChromium() {
  const executablePath =
    process.env.BBWT_CHROMIUM ??
    onPath(["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]);
  if (executablePath) return { executablePath, args: CHROMIUM_FLAGS };
  return existsSync(chromium.executablePath()) ? { args: CHROMIUM_FLAGS } : undefined;
}

/** Launch options for Firefox: `BBWT_FIREFOX`, else one on PATH, else Playwright's own, else none. */
export function findFirefox() {
  const executablePath = process.env.BBWT_FIREFOX ?? onPath(["firefox-esr", "firefox"]);
  // This channel drives a stock Firefox, through WebDriver BiDi.
  if (executablePath) return { executablePath, channel: "moz-firefox" };
  return existsSync(firefox.executablePath()) ? {} : undefined;
}
