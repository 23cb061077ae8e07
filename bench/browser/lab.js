import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "@playwright/test";
import { findChromium, findFirefox, findWebKit } from "../../test/support/browsers.js";
import { launchWebKit } from "../../test/support/webkit.js";
import { buildOf } from "../earlier.js";
import { cachePath } from "../inputs/cache.js";
import { startServer } from "./server.js";
import { openTab } from "./tab.js";

const PRESENT_BUILD = fileURLToPath(new URL("../../dist", import.meta.url));

/** `launch(profile)` resolves to `{ page, close }`. */
function withPlaywright(type, options) {
  const version = execFileSync(options.executablePath ?? type.executablePath(), ["--version"], {
    encoding: "utf8",
    stdio: "pipe",
  });
  return {
    title: version.match(/[A-Za-z]+ \d+/)?.[0] ?? version.trim(),
    async launch(profile) {
      const context = await type.launchPersistentContext(profile, options);
      return { page: context.pages()[0] ?? (await context.newPage()), close: () => context.close() };
    },
  };
}

const BROWSERS = {
  chromium: { find: findChromium, drive: (found) => withPlaywright(chromium, found) },
  firefox: { find: findFirefox, drive: (found) => withPlaywright(firefox, found) },
  // It has no store, so no profile to keep.
  webkit: { find: findWebKit, drive: (found) => ({ title: "WebKitGTK", launch: () => launchWebKit(found) }) },
};

export const browserNames = Object.keys(BROWSERS);

function driver(name, folder, site) {
  const found = BROWSERS[name].find();
  if (!found)
    throw new Error(`No ${name} was found. Install it, or set BBWT_${name.toUpperCase()} to its path.`);
  const { title, launch } = BROWSERS[name].drive(found);

  /** Gives `use` a `withTab` that starts the browser on one persistent profile, as often as it is called. */
  async function withProfile(use) {
    const profile = mkdtempSync(join(folder, "profile-"));
    try {
      return await use(async (paths, useTab) => {
        const { page, close } = await launch(profile);
        try {
          return await useTab(await openTab(page, site, paths));
        } finally {
          await close();
        }
      });
    } finally {
      rmSync(profile, { recursive: true, maxRetries: 5 });
    }
  }

  return {
    name,
    title,
    options: site.options,
    withProfile,
    /** Starts the browser on a new profile, with `paths` picked, for as long as `useTab` takes. */
    withTab: (paths, useTab) => withProfile((withTab) => withTab(paths, useTab)),
  };
}

/**
 * The servers and the scratch folder of one benchmark. Profiles lie in the cache, because /tmp may be RAM.
 * With the commit `against`, each browser has an `earlier` twin that loads that commit's build.
 * `options` are for the suites to pass to their calls.
 */
export async function openLab({ against, options }) {
  const builds = against ? [PRESENT_BUILD, buildOf(against)] : [PRESENT_BUILD];
  const folder = mkdtempSync(cachePath("run-"));
  const uploadPath = join(folder, "result");
  const servers = await Promise.all(builds.map((dist) => startServer({ dist, uploadPath })));
  return {
    browser(name) {
      const [present, earlier] = servers.map(({ url }) => driver(name, folder, { url, uploadPath, options }));
      return { ...present, earlier: earlier && { ...earlier, commit: against } };
    },
    close() {
      for (const server of servers) server.close();
      rmSync(folder, { recursive: true });
    },
  };
}
