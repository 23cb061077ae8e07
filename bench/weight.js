import { gzipSync } from "node:zlib";
import { build } from "vite";

const APP = "\0app";

/**
 * What a browser downloads for an app that takes `names` from a module, once Vite has bundled and minified it:
 * `{ atStart, onDemand }`, in gzipped bytes.
 */
export async function gzippedSizes(path, names) {
  const app = {
    name: "app",
    resolveId: (id) => (id === APP ? id : undefined),
    load: (id) => (id === APP ? `export ${names} from ${JSON.stringify(path)};` : undefined),
  };
  const { output } = await build({
    configFile: false,
    logLevel: "error",
    plugins: [app],
    build: { write: false, rolldownOptions: { input: APP, preserveEntrySignatures: "allow-extension" } },
  });
  const atStart = new Set(output.filter(({ isEntry }) => isEntry));
  for (const { imports } of atStart) {
    for (const chunk of output) if (imports.includes(chunk.fileName)) atStart.add(chunk);
  }
  const sizeOf = (chunks) => chunks.reduce((sum, { code }) => sum + gzipSync(code, { level: 9 }).length, 0);
  return { atStart: sizeOf([...atStart]), onDemand: sizeOf(output.filter((chunk) => !atStart.has(chunk))) };
}
