// Each file of docs/recipes.md, as it stands there, used as its section says.

import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import { build } from "vite";
import { serve } from "../support/server.js";
import { codeBlocksOf } from "./code-blocks.js";
import { appOnBuild, root, run } from "./install.js";

const TEXT = "It was the best of times, it was the worst of times. ".repeat(2000);

/** What the recipes leave to the app. React is in its development mode, where StrictMode runs effects twice. */
const MAIN = `
import { createClient } from "bbwt";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { createApp, h, ref } from "vue";
import { FileStats } from "./file-stats.jsx";
import { saveCompressed } from "./save.js";
import { upload } from "./upload.js";
import { useHits } from "./use-hits.js";

const place = () => document.body.appendChild(document.createElement("div"));
let root;
Object.assign(window, {
  client: createClient(),
  saveCompressed,
  upload,
  loadFind: () => import("./find.js"),
  renderReact: (file) => (root ??= createRoot(place())).render(<StrictMode><FileStats file={file} /></StrictMode>),
  mountVue(...values) {
    const [file, pattern] = values.map(ref);
    createApp({
      setup() {
        const { hits, error } = useHits(file, pattern);
        return () => h("output", error.value?.code ?? Array.from(hits.value, (hit) => hit.name + hit.offset).join(" "));
      },
    }).mount(place());
    return { file, pattern };
  },
});`;

let app;
let site;
let page;
let problems;

const inApp = (name) => join(app.folder, name);
const load = (name) => import(pathToFileURL(inApp(name)));

test.beforeAll(async ({ browser }) => {
  app = appOnBuild();
  for (const { name, code } of codeBlocksOf("docs/recipes.md")) writeFileSync(inApp(name), code);
  writeFileSync(inApp("main.jsx"), MAIN);
  writeFileSync(
    inApp("index.html"),
    `<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.jsx"></script>`,
  );
  mkdirSync(inApp("public"));
  const flags = ["__VUE_OPTIONS_API__", "__VUE_PROD_DEVTOOLS__", "__VUE_PROD_HYDRATION_MISMATCH_DETAILS__"];
  const define = {
    "process.env.NODE_ENV": `"development"`,
    ...Object.fromEntries(flags.map((flag) => [flag, false])),
  };
  await build({ root: app.folder, configFile: false, logLevel: "error", define, build: { minify: false } });
  site = await serve({ "/": inApp("dist") });
  page = await browser.newPage();
  page.on("pageerror", (error) => problems.push(error.message));
  page.on(
    "console",
    (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()),
  );
});

test.beforeEach(async () => {
  problems = [];
  await page.goto(site.origin);
});

test.afterEach(() => expect(problems).toEqual([]));

test.afterAll(async () => {
  await page?.close();
  await site?.close();
  app.remove();
});

test("upload and receive", async () => {
  const [{ receive }, { uploadAsItGoes }] = await Promise.all([load("receive.js"), load("upload.js")]);
  const server = createServer((request, response) => {
    response.setHeader("access-control-allow-origin", "*").setHeader("access-control-allow-methods", "PUT");
    if (request.method === "PUT") receive(request, response, inApp(request.url));
    else response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  try {
    const send = async ([text, url]) => (await upload(new File([text], "book"), url)).status;
    expect(await page.evaluate(send, [TEXT, `${origin}/whole`])).toBe(204);
    expect((await uploadAsItGoes(new File([TEXT], "book"), `${origin}/streamed`)).status).toBe(204);
    expect(["whole", "streamed"].map((name) => readFileSync(inApp(name), "utf8"))).toEqual([TEXT, TEXT]);
    expect((await fetch(`${origin}/foreign`, { method: "PUT", body: TEXT })).status).toBe(400);
    expect(existsSync(inApp("foreign"))).toBe(false);
  } finally {
    server.close();
  }
});

test("save to a picked file, or as a download", async () => {
  const picked = await page.evaluate(async (text) => {
    // No test can answer the system's dialog. The handle is a real one.
    const handle = await (await navigator.storage.getDirectory()).getFileHandle("picked", { create: true });
    window.showSaveFilePicker = async () => handle;
    await saveCompressed(client, new File([text], "book"));
    return new TextDecoder().decode(await client.decompress(handle));
  }, TEXT);
  expect(picked).toBe(TEXT);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.evaluate((text) => {
      window.showSaveFilePicker = undefined;
      return saveCompressed(client, new File([text], "book"));
    }, TEXT),
  ]);
  const { decompress } = await load("node_modules/bbwt/dist/core.js");
  expect(Buffer.from(decompress(readFileSync(await download.path()))).toString()).toBe(TEXT);
});

test("React with StrictMode", async () => {
  for (const [text, factors] of Object.entries({ banana: 4, abc: 1 })) {
    await page.evaluate((text) => renderReact(new File([text], "word")), text);
    await expect(page.locator("output")).toHaveText(`${factors} Lyndon factors`);
  }
});

test("Vue", async () => {
  const output = page.locator("output");
  await page.evaluate(() => {
    window.refs = mountVue(new File([">a\nGATTACA\n>b\nTACTAC\n"], "first.fa"), "TAC");
  });
  await expect(output).toHaveText("a3 b0 b3");
  await page.evaluate(() => Object.assign(refs.pattern, { value: "GAT" }).value);
  await expect(output).toHaveText("a0");
  await page.evaluate(
    () => Object.assign(refs.file, { value: new File(["no header"], "second.fa") }).value.size,
  );
  await expect(output).toHaveText("invalid-input");
  await page.evaluate(
    () => Object.assign(refs.file, { value: new File([">c\nAGAT\n"], "third.fa") }).value.size,
  );
  await expect(output).toHaveText("c1");
});

test("unit tests in Vitest and in Jest", async () => {
  const vitest = [join(root, "node_modules/vitest/vitest.mjs"), "run", "--reporter=json", "vitest.test.js"];
  const jest = [
    "--experimental-vm-modules",
    join(root, "node_modules/jest/bin/jest.js"),
    "--json",
    "jest.test.js",
  ];
  const reports = await Promise.all([vitest, jest].map((args) => run(app.folder, process.execPath, ...args)));
  expect(reports.map((report) => JSON.parse(report).numPassedTests)).toEqual([1, 1]);
});

test("an index shipped with a static site", async () => {
  writeFileSync(inApp("book.txt"), `${TEXT}The end.`);
  await run(app.folder, process.execPath, "build-index.js");
  cpSync(inApp("public"), inApp("dist"), { recursive: true });
  expect(await page.evaluate(async () => (await loadFind()).find("The"))).toEqual(["The end."]);
});
