import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { chromium, firefox } from "@playwright/test";
import { findChromium, findFirefox } from "../../test/support/browsers.js";
import { cachePath } from "../inputs/cache.js";
import { startServer } from "./server.js";
import { openTab } from "./tab.js";

const BROWSERS = {
  chromium: { type: chromium, find: findChromium },
  firefox: { type: firefox, find: findFirefox },
};

function titleOf(executablePath) {
  const version = execFileSync(executablePath, ["--version"], { encoding: "utf8", stdio: "pipe" });
  return version.match(/[A-Za-z]+ \d+/)?.[0] ?? version.trim();
}

function driver(name, folder, site) {
  const { type, find } = BROWSERS[name];
  const options = find();
  if (!options)
    throw new Error(`No ${name} was found. Install it, or set BBWT_${name.toUpperCase()} to its path.`);

  /** Gives `use` a `withTab` that starts the browser on one persistent profile, as often as it is called. */
  async function withProfile(use) {
    const profile = mkdtempSync(join(folder, "profile-"));
    try {
      return await use(async (paths, useTab) => {
        const context = await type.launchPersistentContext(profile, options);
        try {
          return await useTab(await openTab(context.pages()[0] ?? (await context.newPage()), site, paths));
        } finally {
          await context.close();
        }
      });
    } finally {
      rmSync(profile, { recursive: true, maxRetries: 5 });
    }
  }

  return {
    name,
    title: titleOf(options.executablePath ?? type.executablePath()),
    withProfile,
    /** Starts the browser on a new profile, with `paths` picked, for as long as `useTab` takes. */
    withTab: (paths, useTab) => withProfile((withTab) => withTab(paths, useTab)),
  };
}

/** The server and the scratch folder of one benchmark. Profiles lie in the cache, because /tmp may be RAM. */
export async function openLab() {
  const folder = mkdtempSync(cachePath("run-"));
  const uploadPath = join(folder, "result");
  const server = await startServer(uploadPath);
  return {
    browser: (name) => driver(name, folder, { url: server.url, uploadPath }),
    close() {
      server.close();
      rmSync(folder, { recursive: true });
    },
  };
}
