import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

const root = fileURLToPath(new URL("../../demo", import.meta.url));

/** Builds the demo on this run's build of the library, unless another worker has. Gives the folder. */
export async function buildDemo() {
  const library = process.env.BBWT_DIST;
  const folder = join(library, `demo-${process.env.BBWT_TEST_RUN}`);
  if (existsSync(folder)) return folder;

  const outDir = mkdtempSync(`${folder}-`);
  const alias = [
    { find: /^bbwt$/, replacement: join(library, "index.js") },
    { find: /^bbwt\/core$/, replacement: join(library, "core.js") },
  ];
  const configFile = join(root, "vite.config.ts");
  await build({ configFile, root, logLevel: "error", resolve: { alias }, build: { outDir } });
  try {
    renameSync(outDir, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
    rmSync(outDir, { recursive: true });
  }
  return folder;
}

/**
 * Serves a build under a sub-path, and nothing outside it. The port is new, so the site's storage is
 * empty. Resolves to `{ url, close }`.
 */
export async function serveDemo(outDir, headers = {}) {
  const server = await preview({
    configFile: false,
    root,
    base: "/some/sub-path/",
    appType: "mpa",
    logLevel: "error",
    build: { outDir },
    // With no HTTP cache, only the service worker can answer once the server has stopped.
    preview: { host: "127.0.0.1", port: 0, headers: { "Cache-Control": "no-store", ...headers } },
  });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}
