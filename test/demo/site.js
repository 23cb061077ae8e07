import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { serve } from "../support/server.js";

const root = fileURLToPath(new URL("../../demo", import.meta.url));
const BASE = "/some/sub-path/";

/** Builds the demo on this run's build of the library, unless another worker has. Gives the folder. */
export async function buildDemo() {
  const library = process.env.BBWT_DIST;
  const folder = join(library, `demo-${process.env.BBWT_TEST_RUN}`);
  const [outDir, finished] = [join(folder, "site"), join(folder, "finished")];

  // The worker that makes the folder builds, and the others wait for it.
  if (mkdirSync(folder, { recursive: true }) === undefined) {
    while (!existsSync(finished)) await setTimeout(100);
    return outDir;
  }
  const alias = [
    { find: /^bbwt$/, replacement: join(library, "index.js") },
    { find: /^bbwt\/core$/, replacement: join(library, "core.js") },
  ];
  const configFile = join(root, "vite.config.ts");
  try {
    const { build } = await import("vite");
    await build({ configFile, root, logLevel: "error", resolve: { alias }, build: { outDir } });
  } finally {
    writeFileSync(finished, "");
  }
  return outDir;
}

/**
 * Serves a build under a sub-path, and nothing outside it. The port is new, so the site's storage is
 * empty. Resolves to `{ url, close }`. Unless it `worksOffline`, it has no service worker to fill a cache.
 */
export async function serveDemo(outDir, { headers, worksOffline = true } = {}) {
  const hidden = worksOffline ? {} : { [`${BASE}sw.js`]: join(outDir, "nothing") };
  // With no HTTP cache, only the service worker can answer once the server has stopped.
  const { origin, close } = await serve(
    { ...hidden, [BASE]: outDir },
    { "cache-control": "no-store", ...headers },
  );
  return { url: origin + BASE, close };
}
