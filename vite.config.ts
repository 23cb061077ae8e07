/// <reference types="vitest/config" />
import { defineConfig } from "vite";
import { bundleWorker } from "./scripts/bundle-worker.ts";
import { crcAsModule } from "./scripts/crc-module.ts";
import { bindImports } from "./test/support/bind-imports.ts";

/** The tests that replace a module or a global. */
const REPLACING = [
  "test/core/engine/{no-webassembly,release}.test.ts",
  "test/core/compression/{bad-input,format}.test.ts",
];

export default defineConfig({
  plugins: [bundleWorker(), crcAsModule(), bindImports()],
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
        client: "lib/light.ts",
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
        chunkFileNames: "chunks/[name].js",
        codeSplitting: {
          groups: [
            { name: "common", test: /lib.(contract.(?!nucleotides)|memory.(?!checksum))/ },
            // An app that takes no `reverseComplement` loads these with the indexes.
            {
              name: "letters",
              test: /lib.(contract.nucleotides|client.search.(letters|reverse-complement))/,
            },
            // An app can drop crc-32, which builds its tables at once, only with the whole file that loads it.
            { name: "formats", test: /crc-32|lib.(memory.checksum|formats.(ebwt-file|fasta-writer))/ },
          ],
        },
        topLevelVar: false,
      },
    },
  },
  test: {
    testTimeout: 60_000,
    restoreMocks: true,
    // The files share one copy of the engine, which is then loaded and optimized once.
    projects: [
      {
        extends: true,
        test: {
          name: "shared",
          include: ["test/{api,core,formats}/**/*.test.{ts,js}"],
          exclude: REPLACING,
          isolate: false,
        },
      },
      { extends: true, test: { name: "isolated", include: REPLACING } },
    ],
  },
});
