import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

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
    await build({ configFile, root, logLevel: "error", resolve: { alias }, build: { outDir } });
  } finally {
    writeFileSync(finished, "");
  }
  return outDir;
}

const noServiceWorker = {
  name: "no-service-worker",
  configurePreviewServer({ middlewares }) {
    middlewares.use(`${BASE}sw.js`, (_, response) => response.writeHead(404).end());
  },
};

/** The server would gzip the app anew for each test. */
const noCompression = {
  name: "no-compression",
  configurePreviewServer({ httpServer }) {
    httpServer.prependListener("request", ({ headers }) => delete headers["accept-encoding"]);
  },
};

/**
 * Serves a build under a sub-path, and nothing outside it. The port is new, so the site's storage is
 * empty. Resolves to `{ url, close }`. Unless it `worksOffline`, it has no service worker to fill a cache.
 */
export async function serveDemo(outDir, { headers, worksOffline = true } = {}) {
  const server = await preview({
    configFile: false,
    root,
    base: BASE,
    appType: "mpa",
    logLevel: "error",
    plugins: worksOffline ? [noCompression] : [noCompression, noServiceWorker],
    build: { outDir },
    // With no HTTP cache, only the service worker can answer once the server has stopped.
    preview: { host: "127.0.0.1", port: 0, headers: { "Cache-Control": "no-store", ...headers } },
  });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}
