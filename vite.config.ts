/// <reference types="vitest/config" />
import { defineConfig } from "vite";
import { bundleWorker } from "./scripts/bundle-worker.ts";

export default defineConfig({
  plugins: [bundleWorker()],
  publicDir: false,
  build: {
    target: "es2022",
    // Apps minify. The worker is minified here, because to them it is a string.
    minify: false,
    // The files have fixed names, and a server may be reading them.
    emptyOutDir: false,
    lib: { entry: { index: "lib/index.ts", core: "lib/core/index.ts" }, formats: ["es"] },
    // Both entries share one chunk, so that there is one BbwtError.
    rolldownOptions: { output: { chunkFileNames: "shared.js", topLevelVar: false } },
  },
  test: {
    include: ["test/{api,core,formats}/**/*.test.{ts,js}"],
    testTimeout: 60_000,
    maxWorkers: "100%",
  },
});
