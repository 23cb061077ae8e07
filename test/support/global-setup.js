import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "vite";
import { findChromium, findFirefox, findWebKit } from "./browsers.js";

const root = fileURLToPath(new URL("../../", import.meta.url));

/** Builds the library into a folder of this run's own, unless `BBWT_DIST` names a build to test. */
export default async function globalSetup() {
  if (!findChromium() && !findFirefox()) execSync("npx playwright install chromium", { stdio: "inherit" });
  for (const [name, found, advice] of [
    ["Chromium", findChromium(), "Put it on PATH, or set BBWT_CHROMIUM."],
    ["Firefox", findFirefox(), "Put it on PATH, or set BBWT_FIREFOX."],
    ["WebKitGTK", findWebKit(), "Install webkit2gtk-driver and xvfb."],
  ]) {
    if (found) continue;
    if (process.env.CI) throw new Error(`${name} was not found. ${advice}`);
    console.warn(`${name} was not found, so its tests are skipped. ${advice}`);
  }

  if (process.env.BBWT_DIST) return;
  const outDir = mkdtempSync(join(tmpdir(), "bbwt-dist-"));
  await build({ root, logLevel: "warn", build: { outDir } });
  // So that Node can import it too.
  writeFileSync(join(outDir, "package.json"), '{ "type": "module" }');
  process.env.BBWT_DIST = outDir;
  return () => rmSync(outDir, { recursive: true });
}
