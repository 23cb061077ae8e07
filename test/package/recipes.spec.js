// Each file of docs/recipes.md, as it stands there, used as its section says.

import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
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
import { restore } from "./restore.js";
import { saveCompressed } from "./save.js";
import { upload } from "./upload.js";
import { uploadLarge } from "./upload-stored.js";
import { useHits } from "./use-hits.js";

const place = () => document.body.appendChild(document.createElement("div"));
let root;
Object.assign(window, {
  client: createClient(),
  restore,
  saveCompressed,
  upload,
  uploadLarge,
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
const loadCore = () => load("node_modules/bbwt/dist/core.js");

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

test.describe("uploads", () => {
  let server;
  let origin;
  let packed;
  /** What `receive` returned for each upload so far. */
  let receiving;
  const inbox = (name = "") => inApp(`inbox/${name}`);
  const put = async (name, body) => (await fetch(`${origin}/${name}`, { method: "PUT", body })).status;

  test.beforeAll(async () => {
    const { receive } = await load("receive.js");
    packed = (await loadCore()).compress(Buffer.from(TEXT), { blockSize: 1024 });
    mkdirSync(inbox());
    receiving = [];
    server = createServer((request, response) => {
      response.setHeader("access-control-allow-origin", "*").setHeader("access-control-allow-methods", "PUT");
      if (request.method === "PUT") receiving.push(receive(request, response, inbox(request.url)));
      else response.end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    origin = `http://127.0.0.1:${server.address().port}`;
  });

  test.afterEach(() => expect(readdirSync(inbox()).filter((name) => name.startsWith("."))).toEqual([]));
  test.afterAll(() => server.close());

  test("from memory and from the store", async () => {
    const send = async ([text, origin]) => {
      const file = new File([text], "book");
      await uploadLarge(client, file, `${origin}/large`);
      return [(await upload(file, `${origin}/small`)).status, await client.store.list()];
    };
    expect(await page.evaluate(send, [TEXT, origin])).toEqual([204, []]);
    expect(["small", "large"].map((name) => readFileSync(inbox(name), "utf8"))).toEqual([TEXT, TEXT]);
    expect(statSync(inbox("small")).mode & 0o077).toBe(0);
  });

  test("a bad one leaves the old file", async () => {
    writeFileSync(inbox("kept"), "old");
    expect([await put("kept", TEXT), await put("kept", packed.subarray(0, -20))]).toEqual([400, 400]);
    expect(readFileSync(inbox("kept"), "utf8")).toBe("old");
    expect(await put("no/such/folder", packed)).toBe(500);
  });

  test("a stalled one harms neither the old file nor its retry", async () => {
    writeFileSync(inbox("retried"), "old");
    const stalled = request(`${origin}/retried`, { method: "PUT" }).on("error", () => {});
    stalled.write(packed.subarray(0, -20));
    await expect.poll(() => readdirSync(inbox()).some((name) => name.endsWith(".partial"))).toBe(true);
    expect(readFileSync(inbox("retried"), "utf8")).toBe("old");
    expect(await put("retried", packed)).toBe(204);
    stalled.destroy();
    await Promise.all(receiving);
    expect(readFileSync(inbox("retried"), "utf8")).toBe(TEXT);
  });
});

test("download and restore an archive", async () => {
  const packed = (await loadCore()).compress(Buffer.from(TEXT));
  writeFileSync(inApp("dist/book.bwz"), packed);
  writeFileSync(inApp("dist/cut.bwz"), packed.subarray(0, -1));
  const outcome = await page.evaluate(async () => {
    const size = (await restore(client, "/book.bwz", "book")).size;
    const code = await restore(client, "/cut.bwz", "book").catch((error) => error.code);
    const text = await (await client.store.open("book")).text();
    await client.store.delete("book");
    return { size, code, text };
  });
  expect(outcome).toEqual({ size: TEXT.length, code: "invalid-input", text: TEXT });
});

test("save a result", async () => {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.evaluate((text) => saveCompressed(client, new File([text], "book")), TEXT),
  ]);
  const { decompress } = await loadCore();
  expect(download.suggestedFilename()).toBe("book.bwz");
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
