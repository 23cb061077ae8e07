import { build, type Plugin, type Rolldown } from "vite";
import { bundledPackages, licenceBanner, licenceTexts } from "./licences.ts";

const VIRTUAL_ID = "virtual:worker-script";

/**
 * Bundles the worker once, as a script that runs both as a classic worker and as a module. It becomes
 * `worker.js`, and the text that the client starts its own workers from.
 * With `BBWT_MINIFY=0` its functions keep their names, for a profiler.
 */
export function bundleWorker(): Plugin {
  let root: string;
  let script: string;
  let workerModules: string[];
  return {
    name: "bundle-worker",
    apply: "build",
    configResolved(config) {
      root = config.root;
    },
    async buildStart() {
      const chunk = await buildWorker(root);
      workerModules = chunk.moduleIds;
      script = `${licenceBanner(bundledPackages(workerModules))}\n${chunk.code}`;
    },
    resolveId: (id) => (id === VIRTUAL_ID ? `\0${VIRTUAL_ID}` : undefined),
    load: (id) => (id === `\0${VIRTUAL_ID}` ? `export default ${JSON.stringify(script)};` : undefined),
    generateBundle() {
      const packages = bundledPackages([...workerModules, ...this.getModuleIds()]);
      this.emitFile({ type: "asset", fileName: "worker.js", source: script });
      this.emitFile({ type: "asset", fileName: "worker.d.ts", source: "export {};\n" });
      this.emitFile({ type: "asset", fileName: "THIRD-PARTY-LICENSES.md", source: licenceTexts(packages) });
    },
  };
}

async function buildWorker(root: string): Promise<Rolldown.OutputChunk> {
  const result = await build({
    root,
    configFile: false,
    publicDir: false,
    logLevel: "warn",
    build: {
      write: false,
      target: "es2022",
      minify: process.env.BBWT_MINIFY !== "0",
      lib: { entry: "worker/index.ts", formats: ["iife"], name: "bbwtWorker" },
      // V8 folds a `const` into the engine's loops, but loads a `var` each time.
      rolldownOptions: { output: { strict: true, topLevelVar: false } },
    },
  });
  return (result as Rolldown.RolldownOutput[])[0].output[0];
}
