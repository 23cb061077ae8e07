import { gzipSync } from "node:zlib";
import { build } from "vite";

const APP = "\0app";

/** What a browser downloads for an app that takes `names` from a module, once Vite has bundled and minified it. */
export async function gzippedSize(path, names) {
  const app = {
    name: "app",
    resolveId: (id) => (id === APP ? id : undefined),
    load: (id) => (id === APP ? `export ${names} from ${JSON.stringify(path)};` : undefined),
  };
  const { output } = await build({
    configFile: false,
    logLevel: "error",
    plugins: [app],
    build: { write: false, rolldownOptions: { input: APP, preserveEntrySignatures: "strict" } },
  });
  return output.reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0);
}
