/// <reference types="vitest/config" />
import { defineConfig } from "vite";
import { bundleWorker } from "./scripts/bundle-worker.ts";

/** The names that docs/bundlers.md gives. The bundler also names its own helpers' chunk, and then merges it. */
function chunkFileName({ name }: { name: string }): string {
  if (name === "rolldown-runtime") return "[name].js";
  return name === "client" ? "shared-client.js" : "shared.js";
}

export default defineConfig({
  plugins: [bundleWorker()],
  publicDir: false,
  build: {
    target: "es2022",
    // Apps minify. The worker is minified here, because to them it is a string.
    minify: false,
    // The files have fixed names, and a server may be reading them.
    emptyOutDir: false,
    lib: {
      entry: {
        index: "lib/index.ts",
        client: "lib/client/index.ts",
        core: "lib/core/index.ts",
        cli: "lib/cli/main.ts",
      },
      formats: ["es"],
    },
    rolldownOptions: {
      // Only the command imports these.
      external: ["bbwt", /^node:/],
      output: {
        // What entries have in common is in chunks, so that there is one BbwtError.
        chunkFileNames: chunkFileName,
        topLevelVar: false,
      },
    },
  },
  test: {
    include: ["test/{api,core,formats}/**/*.test.{ts,js}"],
    testTimeout: 60_000,
    maxWorkers: "100%",
  },
});
