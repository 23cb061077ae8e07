import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { parseSync, Visitor } from "vite";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("../../", import.meta.url));

/** Each part, and the others that it may import. The demo and the command import the package by name, as any app does. */
const ALLOWED = {
  demo: [],
  "lib/cli": [],
  worker: ["lib/platform", "lib/core", "lib/formats", "lib/store", "lib/plans", "lib/memory", "lib/contract"],
  "lib/index.ts": ["lib/client", "lib/formats", "lib/platform"],
  "lib/light.ts": ["lib/client", "lib/contract"],
  "lib/client": ["lib/platform", "lib/formats", "lib/store", "lib/plans", "lib/memory", "lib/contract"],
  "lib/core": ["lib/plans", "lib/memory", "lib/contract"],
  "lib/formats": ["lib/memory", "lib/contract"],
  "lib/store": ["lib/memory", "lib/contract"],
  "lib/plans": ["lib/platform", "lib/contract"],
  "lib/platform": ["lib/contract"],
  "lib/memory": ["lib/contract"],
  "lib/contract": [],
};

const partOf = (path) => Object.keys(ALLOWED).find((part) => `${path}/`.startsWith(`${part}/`));

function sourcesIn(folder) {
  if (!existsSync(root + folder)) return [];
  return readdirSync(root + folder, { recursive: true })
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`)
    .filter((path) => /\.tsx?$/.test(path) && !path.includes("/node_modules/"));
}

/** The files of this project that a file imports, types included. */
function importsOf(path) {
  const specifiers = [];
  const note = ({ source }) => specifiers.push(source?.value);
  new Visitor({
    ImportDeclaration: note,
    ImportExpression: note,
    ExportNamedDeclaration: note,
    ExportAllDeclaration: note,
    TSImportType: note,
  }).visit(parseSync(path, readFileSync(root + path, "utf8")).program);
  return specifiers.filter((name) => name?.startsWith(".")).map((name) => posix.join(path, "..", name));
}

const imports = ["lib", "worker", "demo"]
  .flatMap(sourcesIn)
  .flatMap((from) => importsOf(from).map((to) => [from, to]));

/** A circle for each edge that closes one, as "a → b → a". */
function circlesIn(edges) {
  const circles = [];
  const seen = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node].join(" → "));
    if (seen.has(node)) return;
    seen.add(node);
    for (const [from, to] of edges) if (from === node) visit(to, [...path, node]);
  };
  for (const [from] of edges) visit(from, []);
  return [...new Set(circles)];
}

test("imports go one way", () => {
  expect(imports).toContainEqual(["lib/index.ts", "lib/client/api/client.ts"]);
  const isAllowed = (from, to) => from !== undefined && [from, ...ALLOWED[from]].includes(to);
  expect(imports.filter(([from, to]) => !isAllowed(partOf(from), partOf(to)))).toEqual([]);
});

test("no files import each other in a circle", () => {
  expect(circlesIn(["ab", "bc", "cb"])).toEqual(["b → c → b"]);
  expect(circlesIn(imports)).toEqual([]);
});

// Kernels lie beside the code that drives them, but are a layer of their own, below the runtime that lists them.
test("no folders of the core import each other in a circle, and kernels import only kernels", () => {
  const layerOf = (path) =>
    /(\.kernel|runtime\/portable)\.ts$/.test(path) ? "kernels" : posix.dirname(path);
  const edges = imports.filter(([from]) => from.startsWith("lib/core/")).map((pair) => pair.map(layerOf));
  expect(edges.filter(([from, to]) => from === "kernels" && to !== "kernels")).toEqual([]);
  expect(circlesIn(edges.filter(([from, to]) => from !== to))).toEqual([]);
});
