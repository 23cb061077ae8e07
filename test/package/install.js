import { execFile } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "@playwright/test";

export const root = fileURLToPath(new URL("../../", import.meta.url));

const KERNELS = "lib/core/runtime/binary.generated.ts";
/** With what they need, these are nine in ten of the packages that an install from git fetches. The build uses none. */
const TEST_TOOLS = [
  "@biomejs/biome",
  "@playwright/test",
  "axe-core",
  "jest",
  "jest-environment-jsdom",
  "jsdom",
  "publint",
  "react",
  "react-dom",
  "vite-plugin-pwa",
  "vitest",
  "vue",
  "webpack",
  "workbox-build",
];

/** Runs a program and resolves to its output. If it fails, the error shows that output. */
export function run(cwd, program, ...args) {
  // `npm test` passes its own settings down, which would point a nested npm at this checkout.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name)),
  );
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env }, (error, stdout) => {
      if (error) reject(new Error(`${error.message}\n${stdout}`));
      else resolve(stdout);
    });
  });
}

/**
 * Makes `folder` a git repository of what a commit of this working tree would hold, except that it does not ask
 * for the `TEST_TOOLS`.
 */
export async function snapshot(folder) {
  const listing = await run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listing.split("\0").filter((path) => path && existsSync(join(root, path)))) {
    cpSync(join(root, file), join(folder, file));
  }
  // This checkout has just compiled the kernels, as any clone does. With them, the build need not do so again.
  cpSync(join(root, KERNELS), join(folder, KERNELS));
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const name of TEST_TOOLS) delete manifest.devDependencies[name];
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  await run(folder, "git", "init", "--quiet");
  await run(folder, "git", "add", "--all", "--force");
  const settings = ["user.name=test", "user.email=test@example.invalid", "commit.gpgsign=false"];
  await run(folder, "git", ...settings.flatMap((setting) => ["-c", setting]), "commit", "-qnm", "Snapshot");
}

/** Packs a snapshot with this checkout's tools, and resolves to the tarball's path. */
export async function pack(folder) {
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"), "junction");
  const output = await run(folder, "npm", "pack", "--silent");
  return join(folder, output.trim().split("\n").at(-1));
}

/** Makes `folder` an app that depends on the package at `spec`. */
export async function installApp(folder, spec) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "app", private: true, type: "module" }));
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", spec);
}

/** An app that has this run's build as `bbwt`, and can import this checkout's tools: `{ folder, remove }`. */
export function appOnBuild() {
  const home = mkdtempSync(join(tmpdir(), "bbwt-app-"));
  const folder = join(home, "app");
  symlinkSync(join(root, "node_modules"), join(home, "node_modules"), "junction");
  cpSync(process.env.BBWT_DIST, join(folder, "node_modules/bbwt/dist"), { recursive: true });
  cpSync(join(root, "package.json"), join(folder, "node_modules/bbwt/package.json"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module" }));
  return { folder, remove: () => rmSync(home, { recursive: true, force: true }) };
}

export async function expectWorksInNode(folder) {
  const script = `const globals = Object.getOwnPropertyNames(globalThis).length;
    const [sdk, core] = await Promise.all([import("bbwt"), import("bbwt/core"), import("bbwt/worker")]);
    console.log(JSON.stringify({
      addedGlobals: Object.getOwnPropertyNames(globalThis).length - globals,
      bbwt: Buffer.from(core.bbwt(Buffer.from("banana"))).toString(),
      client: Buffer.from(await sdk.createClient().bbwt("banana")).toString(),
      sameError: sdk.BbwtError === core.BbwtError,
    }));`;
  const output = await run(folder, process.execPath, "--input-type=module", "--eval", script);
  expect(JSON.parse(output)).toEqual({ addedGlobals: 0, bbwt: "annbaa", client: "annbaa", sameError: true });
  writeFileSync(join(folder, "fruit"), "banana");
  expect(await run(folder, "npx", "--no-install", "bbwt", "transform", "fruit", "-o", "-")).toBe("annbaa");
}
