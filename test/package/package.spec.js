// The package as users get it: installed outside the checkout, with no configuration.

import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { build, createServer } from "vite";
import webpack from "webpack";
import { gzippedSizes } from "../../bench/weight.js";
import { serve } from "../support/server.js";
import { codeBlocksOf } from "./code-blocks.js";
import { expectWorksInNode, installApp, pack, root, run, snapshot } from "./install.js";

const HOSTED_WORKER = `{ createWorker: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }) }`;
const STRICT_CSP = { "content-security-policy": "default-src 'none'; script-src 'self'; worker-src 'self'" };
const NODE_IMPORT = /["'`]node:|browser.external|require\(\\?["'`](fs|os|worker_threads)/;
const WORKS = "annbaa banana";

let home;
let tarball;
let app;
let servers = [];

test.beforeAll(async () => {
  home = mkdtempSync(join(tmpdir(), "bbwt-package-"));
  await snapshot(join(home, "source"));
  tarball = await pack(join(home, "source"));
  app = join(home, "app");
  await installApp(app, tarball);
});

test.afterEach(async () => {
  await Promise.all(servers.map((server) => server.close()));
  servers = [];
});

test.afterAll(() => rmSync(home, { recursive: true, force: true }));

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** A site in the app that puts its result, or its error, in the page's title. */
function writeSite(name, { from = "bbwt", options = "" } = {}) {
  const site = join(app, name);
  write(join(site, "index.html"), `<!doctype html><script type="module" src="./main.js"></script>`);
  write(join(site, "worker.js"), `import "bbwt/worker";`);
  write(
    join(site, "main.js"),
    `import { createClient } from "${from}";
    const client = createClient(${options});
    async function main() {
      const bytes = await client.bbwt(new File(["banana"], "fruit"));
      await client.store.inverseBbwt("back", bytes);
      return new TextDecoder().decode(bytes) + " " + (await (await client.store.open("back")).text());
    }
    main().catch((error) => error.code + ": " + error.message).then((title) => { document.title = title; });`,
  );
  return site;
}

/** All the scripts that a bundler made of a site. */
function bundledText(site) {
  const names = readdirSync(join(site, "dist"), { recursive: true }).filter((name) => name.endsWith(".js"));
  return names.map((name) => readFileSync(join(site, "dist", name), "utf8")).join("\n");
}

async function host(mounts, headers) {
  const server = await serve(mounts, headers);
  servers.push(server);
  return server.origin;
}

async function expectTitle(page, address, title = WORKS) {
  await page.goto(address);
  await expect(page).toHaveTitle(title);
}

async function buildWithWebpack(site, { minimize = true } = {}) {
  const stats = await promisify(webpack)({
    mode: "production",
    context: site,
    entry: "./main.js",
    optimization: { minimize },
    output: { path: join(site, "dist") },
  });
  expect(stats.compilation.errors).toEqual([]);
  write(join(site, "dist/index.html"), `<!doctype html><script src="main.js"></script>`);
}

const bundlers = {
  "Vite build": (site) => build({ root: site, configFile: false, logLevel: "warn" }),
  webpack: buildWithWebpack,
};

for (const [name, bundle] of Object.entries(bundlers)) {
  test(name, async ({ page }) => {
    const site = writeSite(name);
    await bundle(site);
    expect(bundledText(site)).not.toMatch(NODE_IMPORT);
    await expectTitle(page, await host({ "/": join(site, "dist") }));
  });

  test(`${name} under a strict CSP, with bbwt/client`, async ({ page }) => {
    const site = writeSite(`${name} strict`, { from: "bbwt/client", options: HOSTED_WORKER });
    // Minifying is slow in webpack, and the test above has covered it.
    await bundle(site, { minimize: false });
    await expectTitle(page, await host({ "/": join(site, "dist") }, STRICT_CSP));
  });
}

for (const [title, options] of Object.entries({
  "Vite dev": "",
  "Vite dev with createWorker": HOSTED_WORKER,
})) {
  test(title, async ({ page }) => {
    const settings = { configFile: false, logLevel: "warn", server: { host: "127.0.0.1", port: 0 } };
    const server = await createServer({ root: writeSite(title, { options }), ...settings });
    servers.push(await server.listen());
    await expectTitle(page, server.resolvedUrls.local[0]);
  });
}

test("a plain module script", async ({ page }) => {
  writeSite("plain", { from: "/node_modules/bbwt/dist/index.js" });
  await expectTitle(page, `${await host({ "/": app })}/plain/`);
});

test("from a second origin", async ({ page }) => {
  const cdn = await host({ "/": join(app, "node_modules") }, { "access-control-allow-origin": "*" });
  await expectTitle(page, await host({ "/": writeSite("cdn", { from: `${cdn}/bbwt/dist/index.js` }) }));
});

test("a strict CSP needs createWorker, says so, and then runs the hosted script", async ({ page }) => {
  const from = "/node_modules/bbwt/dist/index.js";
  writeSite("refused", { from });
  writeSite("hosted", {
    from,
    options: `{ createWorker: () => new Worker("/node_modules/bbwt/dist/worker.js") }`,
  });
  const origin = await host({ "/": app }, STRICT_CSP);
  await expectTitle(page, `${origin}/refused/`, /^worker-failed: .*createWorker/);
  await expectTitle(page, `${origin}/hosted/`);
});

test("the docs' recipe for Trusted Types works where the inlined worker is refused", async ({ page }) => {
  const site = writeSite("trusted", { from: "./recipe.js" });
  const { code } = codeBlocksOf("docs/bundlers.md").find(({ name }) => name === "trusted-client.js");
  write(join(site, "trusted-client.js"), code);
  write(
    join(site, "recipe.js"),
    `import { client } from "./trusted-client.js"; export const createClient = () => client;`,
  );
  await bundlers["Vite build"](site);
  writeSite("untrusted", { from: "/vendor/bbwt/dist/index.js" });
  const origin = await host(
    { "/vendor/": join(app, "node_modules"), "/untrusted/": join(app, "untrusted"), "/": join(site, "dist") },
    { "content-security-policy": "require-trusted-types-for 'script'; trusted-types bbwt" },
  );
  await expectTitle(page, `${origin}/untrusted/`, /^worker-failed: .*createWorker/);
  await expectTitle(page, origin);
});

test("bbwt/client starts under 15 kB, or 18 with all of its exports, and bbwt loads nothing later", async () => {
  const sizesOf = (file, names = "*") => gzippedSizes(join(app, "node_modules/bbwt/dist", file), names);
  expect((await sizesOf("client.js", "{ createClient }")).atStart).toBeLessThan(15_000);
  expect((await sizesOf("client.js")).atStart).toBeLessThan(18_000);
  expect((await sizesOf("index.js")).onDemand).toBe(0);
});

test("bbwt/client says so when it cannot load the store's code", async ({ page }) => {
  const options = `{ createWorker: () => new Worker("/node_modules/bbwt/dist/worker.js") }`;
  writeSite("offline", { from: "/node_modules/bbwt/dist/client.js", options });
  await page.route("**/on-demand*", (route) => route.abort());
  await expectTitle(page, `${await host({ "/": app })}/offline/`, /^io: A part of bbwt\/client/);
});

test("bbwt/client requires createWorker", async () => {
  const script = `(await import("bbwt/client")).createClient()`;
  await expect(run(app, process.execPath, "--input-type=module", "--eval", script)).rejects.toThrow(
    "TypeError: options.createWorker must be a function",
  );
});

test("the docs and main name the files that the package has", () => {
  const installed = join(app, "node_modules/bbwt");
  const named = readFileSync(join(installed, "docs/bundlers.md"), "utf8").match(/(?<=`dist\/)[\w-]+\.js/g);
  const built = readdirSync(join(installed, "dist")).filter((name) => name.endsWith(".js"));
  expect(new Set(named)).toEqual(new Set(built));
  const { main, exports } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  expect(main).toBe(exports["."].default);
});

test("in Node, every entry can be imported, and the client, the core and the command work", () =>
  expectWorksInNode(app));

for (const [moduleResolution, module] of Object.entries({ bundler: "esnext", nodenext: "nodenext" })) {
  test(`types resolve under ${moduleResolution}`, async () => {
    const folder = join(app, moduleResolution);
    const compilerOptions = {
      module,
      moduleResolution,
      target: "es2022",
      strict: true,
      noEmit: true,
      types: [],
    };
    write(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    write(
      join(folder, "main.ts"),
      `import { BbwtError, createClient, type StoredFile, toCaisFiles } from "bbwt";
      import { createClient as createBareClient } from "bbwt/client";
      import { bbwt } from "bbwt/core";
      import "bbwt/worker";
      const client = createClient();
      new Blob([await client.bbwt("text", { onProgress: ({ fraction }) => fraction.toFixed() })]);
      new Blob([toCaisFiles(await client.ebwt(["ACGT", new File([], "reads")])).ei]);
      const stored: StoredFile = await client.store.put("name", new Blob([]).stream());
      const wide: Uint16Array = bbwt(new Uint16Array(stored.size));
      // @ts-expect-error This entry has no worker of its own.
      createBareClient({});
      // @ts-expect-error A number is no source.
      await client.bbwt(wide.length);
      // @ts-expect-error A list has no index signature.
      (await client.ebwt([])).names[0];
      // @ts-expect-error There is no such code.
      new BbwtError("oops", "");`,
    );
    expect(await run(folder, join(root, "node_modules/.bin/tsc"))).toBe("");
  });
}

test("the tarball passes publint, needs no other package, and carries its licences", async () => {
  expect(await run(root, join(root, "node_modules/.bin/publint"), "run", "--strict", tarball)).toContain(
    "All good",
  );
  const installed = join(app, "node_modules");
  expect(readdirSync(installed).filter((name) => !name.startsWith("."))).toEqual(["bbwt"]);
  expect(readFileSync(join(installed, "bbwt/LICENSE"), "utf8")).toContain("MIT License");
  const notices = readFileSync(join(installed, "bbwt/dist/THIRD-PARTY-LICENSES.md"), "utf8");
  for (const name of ["comlink", "idb-keyval", "pako"]) expect(notices).toContain(`## ${name} `);
});
