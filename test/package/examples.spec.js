// Every `ts` and `js` block of README.md and docs/*.md is type-checked and run against the built package.
//
// - A block is a module of its own. It may use the variables in example-scope.ts without declaring them.
// - It runs in a browser, or in Node if it imports from "node:". The blocks of a page run in order and
//   share a store, or in Node a folder.
// - A block whose first line is a comment with a file's name is that file, for the others to refer to.
// - The package is also served at /vendor/bbwt/.
// - The recipes have tests of their own.

import { cpSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "@playwright/test";
import { build, transformWithOxc } from "vite";
import { emitDeclarations } from "../support/declarations.js";
import { serve } from "../support/server.js";
import { codeBlocksOf } from "./code-blocks.js";
import { appOnBuild, root, run } from "./install.js";

function examplesOf(page) {
  return codeBlocksOf(page).map(({ name, code }) => ({
    path: `${page}/${name}`,
    code,
    inNode: /from "node:/.test(code),
  }));
}

const pages = ["README.md", ...readdirSync(join(root, "docs")).map((file) => `docs/${file}`)]
  .filter((page) => page.endsWith(".md") && page !== "docs/recipes.md")
  .map((page) => [page, examplesOf(page)])
  .filter(([, examples]) => examples.length > 0);
const examples = pages.flatMap(([, examples]) => examples);

let app;
let removeApp;
let server;
/** One tab serves all examples, because a new one costs a second. */
let tab;

test.beforeAll(async ({ browser }) => {
  ({ folder: app, remove: removeApp } = appOnBuild());
  const installed = join(app, "node_modules/bbwt");
  emitDeclarations(join(installed, "dist/types"));
  cpSync(new URL("example-scope.ts", import.meta.url), join(app, "scope.ts"));
  for (const [page] of pages) mkdirSync(join(app, page), { recursive: true });
  for (const { path, code } of examples) writeFileSync(join(app, path), code);

  const inBrowser = ["scope.ts", ...examples.filter(({ inNode }) => !inNode).map(({ path }) => path)];
  const input = Object.fromEntries(inBrowser.map((path) => [path, join(app, path)]));
  const rolldownOptions = { input, output: { entryFileNames: "[name].js" } };
  await build({ root: app, configFile: false, logLevel: "error", build: { minify: false, rolldownOptions } });
  writeFileSync(join(app, "dist/index.html"), "<!doctype html><title>Examples</title><body>");
  server = await serve({ "/vendor/bbwt/": installed, "/": join(app, "dist") });
  tab = await browser.newPage();
});

test.afterAll(async () => {
  await tab?.close();
  await server?.close();
  removeApp();
});

test("the examples type-check", async () => {
  const compilerOptions = {
    module: "nodenext",
    target: "es2024",
    strict: true,
    noImplicitAny: false,
    allowJs: true,
    checkJs: true,
    noEmit: true,
    skipLibCheck: true,
    types: ["node"],
    typeRoots: [join(root, "node_modules/@types")],
  };
  const files = ["scope.ts", ...examples.map(({ path }) => path)];
  writeFileSync(join(app, "tsconfig.json"), JSON.stringify({ compilerOptions, files }));
  expect(examples.length).toBeGreaterThan(0);
  expect(await run(app, join(root, "node_modules/.bin/tsc"))).toBe("");
});

async function runInNode({ path, code }) {
  const folder = join(app, path, "..");
  writeFileSync(join(app, `${path}.mjs`), (await transformWithOxc(code, path, { tsconfig: false })).code);
  await run(folder, process.execPath, `${basename(path)}.mjs`);
}

async function runInBrowser({ path }) {
  await tab.goto(server.origin);
  await tab.evaluate(async (path) => {
    await import("/scope.ts.js");
    await import(`/${path}.js`);
  }, path);
}

for (const [title, examples] of pages) {
  test(`the examples of ${title} run`, async () => {
    const uncaught = [];
    tab.on("pageerror", (error) => uncaught.push(error.message));
    for (const example of examples) {
      await test.step(example.path, () => (example.inNode ? runInNode(example) : runInBrowser(example)));
    }
    expect(uncaught).toEqual([]);
  });
}
